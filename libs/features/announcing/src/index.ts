export type { JournalLog } from './journal';
export * from './judge';
export { TimetableDays } from './timetable-days';
export { eventsOf, type StreamReader } from './stream-reading';
