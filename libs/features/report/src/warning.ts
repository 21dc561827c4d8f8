import type { Delivery, WarningFigures } from '@kulkutie/api-types';
import { ALL } from '@kulkutie/contracts';
import { type EventLog, unseal } from '@kulkutie/event-log';
import type { TrackChange } from '@kulkutie/kinds';
import {
  dataOf,
  DeliveryHistory,
  type EventRow,
  readEvent,
  takeTurn,
  type View,
  viewOfRun,
} from '@kulkutie/read-models';
import { Distribution } from './distribution';

const BANDS = [
  { label: 'after departure', below: 0 },
  { label: 'under 1 min', below: 60 },
  { label: '1 to 3 min', below: 180 },
  { label: '3 to 5 min', below: 300 },
  { label: '5 to 10 min', below: 600 },
  { label: '10 min or more', below: Infinity },
];

/** Names the departure that a change sends passengers to another track for, if it does. */
export function movedDeparture(change: TrackChange): string | undefined {
  const { departureDate, trainNumber, stationCode, scheduledTime, callId } = change;
  if (!['CHANGED', 'RESTORED'].includes(change.change) || !change.appliesTo.includes('DEPARTURE'))
    return undefined;
  return callId ?? `${departureDate} ${trainNumber} ${stationCode} ${scheduledTime}`;
}

/** `moves` has the `seq` of each departure's last move. */
export async function measureWarning(view: View, log: EventLog, moves: number[]): Promise<WarningFigures> {
  const history = new DeliveryHistory(view, log);
  const seconds = new Distribution();
  const bands = BANDS.map(({ label }) => ({ label, count: 0 }));
  let [noActualTime, notSent] = [0, 0];
  for (const seq of moves.toSorted((a, b) => a - b)) {
    await takeTurn();
    const row = view.bySeq(seq) as EventRow;
    const left = realDeparture(view, dataOf<TrackChange>(row));
    if (left === undefined) {
      noActualTime++;
      continue;
    }
    const stored = await readEvent(log, row);
    const told = toldAt(row, await history.deliveriesOf(seq, unseal(stored), stored.imported === true));
    if (told === undefined) {
      notSent++;
      continue;
    }
    const warning = Math.floor((left - told) / 1000);
    seconds.add(warning);
    const band = bands[BANDS.findIndex(({ below }) => warning < below)];
    if (band) band.count++;
  }
  return { departures: seconds.size, noActualTime, notSent, seconds: seconds.spread(), bands };
}

function realDeparture(view: View, change: TrackChange): number | undefined {
  const { callId, stationCode, scheduledTime } = change;
  // A change that 0.1.0 logged names no call.
  const call = viewOfRun(view, change)?.calls.find((one) =>
    callId === undefined
      ? one.stationCode === stationCode &&
        [one.arrival, one.departure].some((row) => row?.scheduledTime === scheduledTime)
      : one.callId === callId,
  );
  const actual = call?.departure?.actualTime;
  return actual === undefined ? undefined : Date.parse(actual);
}

/** The first sending to a destination of the rules, or to `all` if they chose none. With no time on record, its recording. */
function toldAt({ recorded }: EventRow, deliveries: readonly Delivery[]): number | undefined {
  const chosen = deliveries.filter(({ destination }) => destination !== ALL);
  const times = (chosen.length > 0 ? chosen : deliveries)
    .filter(({ status }) => status === 'sent' || status === 'imported')
    .map(({ sentAt }) => (sentAt ? Date.parse(sentAt) : recorded));
  return times.length > 0 ? Math.min(...times) : undefined;
}
