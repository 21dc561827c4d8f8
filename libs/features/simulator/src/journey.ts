import type { Timetable, TimetableRow } from '@kulkutie/kinds';
import type { Dice } from './dice';
import { MINUTE, SECOND } from './durations';
import { isPassengerTrain, isPlainStop, rowsOf, type Visit, visitsOf } from './visits';

const GREATEST_DRIFT = 12 * MINUTE;
const LONGEST_HOLD = 50 * MINUTE;
export const GREATEST_DELAY = GREATEST_DRIFT + LONGEST_HOLD;

/** What really happens to a train, whatever any message says. */
export interface Journey {
  readonly carriesPassengers: boolean;
  /** The calls that it makes. A train that is cut short has no departure from the last. */
  readonly visits: readonly Visit[];
  /** When it passes each row of those calls, in the order of travel. */
  readonly times: ReadonlyMap<TimetableRow, number>;
  /** The departure that it waits long for. */
  readonly heldAt?: TimetableRow;
  /** The departure that it never makes. */
  readonly cutAt?: TimetableRow;
}

/** Only a train that the timetable feed follows is held or cut short, as nothing else could tell of that. */
export function journeyOf(timetable: Timetable, isFollowed: boolean, dice: Dice): Journey {
  const planned = visitsOf(timetable).filter((visit) => rowsOf(visit).some((row) => !row.cancelled));
  const turn =
    isFollowed && planned.length > 2 && dice.chance(0.05) ? dice.between(1, planned.length - 2) : -1;
  const { arrival, departure } = planned[turn] ?? {};
  const cutAt = arrival && !arrival.cancelled && !departure?.cancelled ? departure : undefined;
  const visits =
    cutAt && arrival ? [...planned.slice(0, turn), { arrival, first: arrival, turns: true }] : planned;

  const isRing = planned[0]?.first.stationShortCode === planned.at(-1)?.first.stationShortCode;
  const stops = visits.filter(isPlainStop);
  const isHeld = isFollowed && stops.length > 0 && dice.chance(isRing ? 0.2 : 0.04);
  const heldAt = isHeld ? dice.pick(stops).departure : undefined;

  const times = new Map<TimetableRow, number>();
  let drift = dice.chance(0.2) ? dice.between(1, 8) * MINUTE : 0;
  let hold = 0;
  let at = -Infinity;
  for (const visit of visits) {
    for (const row of rowsOf(visit)) {
      if (row === heldAt) hold = dice.between(20, LONGEST_HOLD / MINUTE) * MINUTE;
      at = Math.max(at, Date.parse(row.scheduledTime) + drift + hold);
      times.set(row, at);
    }
    const lost = dice.chance(0.08) ? dice.between(60, 300) : dice.between(-30, 15);
    drift = Math.min(GREATEST_DRIFT, Math.max(0, drift + lost * SECOND));
  }
  return { carriesPassengers: isPassengerTrain(timetable), visits, times, heldAt, cutAt };
}
