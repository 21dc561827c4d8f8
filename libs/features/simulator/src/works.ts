import { LRUCache } from 'lru-cache';
import { type Limitation, type RouteSet, sectionsOf, type Severity } from '@kulkutie/kinds';
import { Dice } from './dice';
import { HOUR, MINUTE } from './durations';
import { type Place, placeOf } from './network';
import { timetableOfSlot } from './schedule';
import type { ExpectedEvent } from './step';
import { namesAround } from './track-layout';

interface Job {
  readonly description: string;
  readonly covers: 'switch' | 'track' | 'station';
  /** Absent for track work. */
  readonly limitation?: Limitation;
  /** What a route through it should raise. */
  readonly raises?: Severity;
}

// prettier-ignore
const JOBS: readonly Job[] = [
  { description: 'switch maintenance', covers: 'switch', raises: 'CONFLICT' },
  { description: 'track circuit measurement', covers: 'track', raises: 'NOTICE' },
  { description: 'platform repairs', covers: 'station' },
  { description: 'vegetation clearance', covers: 'station' },
  { description: 'broken rail', covers: 'track', limitation: 'CLOSED_FROM_TRAFFIC', raises: 'CONFLICT' },
  { description: 'fresh ballast', covers: 'track', limitation: 'TEMPORARY_SPEED_LIMIT', raises: 'NOTICE' },
  { description: 'point machine fault', covers: 'switch', limitation: 'SWITCH_LOCKED', raises: 'CONFLICT' },
];

/** What one notification is about. It is in force from `starts` until `ends`. */
export interface Work extends Job {
  readonly id: string;
  readonly place: Place;
  readonly track: number;
  readonly starts: number;
  readonly ends: number;
}

/** One work starts in each period of this length. Periods are numbered from 1970. */
export const PERIOD = 5 * MINUTE;
export const LONGEST_WORK = 3 * HOUR;
const LONGEST_IN_THE_WAY = 30 * MINUTE;

export function workOf(seed: string | number, period: number): Work {
  const dice = new Dice(seed, 'work', period);
  const job = dice.pick(JOBS);
  // A track that some train is planned on.
  const row = dice.pick(timetableOfSlot(dice.between(0, 999)).timeTableRows);
  // Routes are set on whole seconds, so none is set just as a work starts or ends.
  const starts = period * PERIOD + 500;
  const minutes = dice.between(10, (job.raises ? LONGEST_IN_THE_WAY : LONGEST_WORK) / MINUTE);
  return {
    ...job,
    id: `1.2.246.586.7.${job.limitation ? 2 : 1}.9${period}`,
    place: placeOf(row.stationShortCode),
    track: Number(row.commercialTrack),
    starts,
    ends: starts + minutes * MINUTE,
  };
}

/** Tells which of the works of these periods a route runs into. */
export function conflictFinder(
  seed: string | number,
  firstPeriod: number,
  lastPeriod: number,
): (route: RouteSet) => ExpectedEvent[] {
  const recent = new LRUCache<number, Work[]>({
    max: 20,
    memoMethod: (period) =>
      Array.from({ length: LONGEST_IN_THE_WAY / PERIOD + 1 }, (_, back) => period - back)
        .filter((each) => each >= firstPeriod && each <= lastPeriod)
        .map((each) => workOf(seed, each)),
  });
  return (route) => {
    const at = Date.parse(route.timeStamp);
    return recent
      .memo(Math.floor(at / PERIOD))
      .filter((work) => work.raises && work.starts < at && at < work.ends && runsInto(route, work))
      .map((work) => ({
        kind: 'conflict',
        data: {
          severity: work.raises,
          notificationId: work.id,
          trainNumber: route.trainNumber,
          stationCode: work.place.code,
          routeSetAt: route.timeStamp,
        },
      }));
  };
}

function runsInto(route: RouteSet, { place, track, covers }: Work): boolean {
  if (route.routeType === 'C' || route.routeEnd.stationInformation?.stationCode !== place.code) return false;
  const names = namesAround(String(track));
  const name = covers === 'switch' ? names.switchIn : names.track;
  return sectionsOf(route).some(({ sectionId }) => sectionId === name);
}
