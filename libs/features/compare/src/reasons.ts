import { explain, type Judgement, type StationJudgement } from '@kulkutie/calls';
import type { Rejection } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import { keys } from '@kulkutie/kinds';
import { dataOf, type EventRow, readEvent, type View, viewOfRun } from '@kulkutie/read-models';
import type { Place, Told } from './comparison';

export interface Judged {
  readonly row: EventRow;
  readonly station: StationJudgement;
}

/** What miku made of each route, version and override of a run at one station, in log order. */
export async function judgedAt(view: View, log: EventLog, place: Place): Promise<Judged[]> {
  const judged: Judged[] = [];
  for (const row of view.under(keys.train(place.trainNumber, place.departureDate, 'judgement'))) {
    const { stations } = JSON.parse((await readEvent(log, row)).data) as Judgement;
    for (const station of stations)
      if (station.stationCode === place.stationCode) judged.push({ row, station });
  }
  return judged;
}

/** Why we did not announce a track that they did. */
export function whyNot(view: View, place: Place, judged: readonly Judged[], { track, at = 0 }: Told): string {
  const { trainNumber, departureDate, stationCode } = place;
  if (!viewOfRun(view, place))
    return `No timetable of train ${trainNumber} on ${departureDate} was received.`;
  const [nearest] = judged
    .filter(({ station }) => station.track === track && station.outcome !== 'WAITING')
    .sort((a, b) => Math.abs(a.row.time - at) - Math.abs(b.row.time - at));
  if (nearest) return explain(nearest.station);
  const fault = view
    .under(keys.train(trainNumber, departureDate, 'rejection'))
    .map(dataOf<Rejection>)
    .findLast(({ about }) => about?.stationCodes?.includes(stationCode))?.errors[0];
  const none = `No route, timetable version or override moved the train to track ${track}.`;
  return fault ? `${none} A message was rejected: ${fault.message}` : none;
}
