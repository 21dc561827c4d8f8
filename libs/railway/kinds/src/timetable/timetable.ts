export type { AsSent, Cause, Timetable, TimetableRow, TrainReady } from './timetable.dto';

/** The log's stream for every version of a run's timetable. */
export function timetableStream(departureDate: string, trainNumber: string): string {
  return `timetable-${departureDate}-${trainNumber}`;
}

export function trainOfTimetableStream(stream: string): string {
  return stream.slice(timetableStream('2000-01-01', '').length);
}
