import type { RouteType } from '@kulkutie/route-sets';
import type { Timetable, TimetableRow } from '@kulkutie/timetables';
import type { TrackChange } from '@kulkutie/track-changes';
import { spotAt } from './build-route-set';
import type { Dice } from './dice';
import { MINUTE, SECOND } from './durations';
import { PLACES } from './network';
import { AS_PLANNED, CHANGED, drawStory } from './stories';
import { type SixSections, type Spot, wayAlong, wayIn, wayOut } from './track-layout';
import {
  GREATEST_DELAY,
  isEasilyConfused,
  isPlainStop,
  rowsOf,
  trackOf,
  type Visit,
  visitsOf,
} from './visits';

/** A route that a dispatcher sets for a run. */
export interface Move {
  /** When it is due. One that follows too closely on the last is put off a little. */
  readonly due: number;
  readonly type: RouteType;
  readonly sections: SixSections;
  readonly overtaken?: boolean;
  readonly tells?: Omit<TrackChange, 'trainNumber' | 'departureDate' | 'routeSetAt' | 'causedBy' | 'text'>;
}

/** No route is set earlier than this before its run's first row. */
const LEAD = 10 * MINUTE;
const BLOCK = 2 * MINUTE;

const spotOf = (row: TimetableRow, track?: string): Spot =>
  spotAt(row.stationShortCode, track, row.stationUICCode);

function otherTrack(row: TimetableRow, dice: Dice): string {
  const planned = Number.parseInt(trackOf(row) ?? '1') || 1;
  const last = PLACES.get(row.stationShortCode)?.tracks ?? Infinity;
  const near = [planned - 2, planned - 1, planned + 1, planned + 2];
  return String(dice.pick(near.filter((track) => track >= 1 && (track <= last || planned > last))));
}

/** Every route of a run, from the shunting before it to its terminus. */
export function* movesOf(timetable: Timetable, dice: Dice): Generator<Move> {
  const visits = visitsOf(timetable);
  let delay = dice.chance(0.2) ? dice.between(1, 8) * MINUTE : 0;
  let leftAt: number | undefined;
  for (const visit of visits.filter((each) => rowsOf(each).some((row) => !row.cancelled))) {
    const { first, departure } = visit;
    const at = Date.parse(first.scheduledTime) + delay;
    if (leftAt === undefined && dice.chance(0.4)) {
      yield { due: at - LEAD, type: 'S', sections: wayIn(spotOf(first, otherTrack(first, dice))) };
    }
    for (let block = 0; leftAt !== undefined && leftAt + (block + 2) * BLOCK < at && block < 99; block++) {
      const due = leftAt + block * BLOCK + dice.between(0, 59) * SECOND;
      yield { due, type: 'T', sections: wayAlong(spotOf(first), block) };
    }
    yield* movesAt(visit, delay, !isEasilyConfused(visit, visits), dice);
    leftAt = Date.parse((departure ?? first).scheduledTime) + delay;
    const drift = dice.chance(0.08) ? dice.between(60, 300) : dice.between(-30, 15);
    delay = Math.min(GREATEST_DELAY, Math.max(0, delay + drift * SECOND));
  }
}

function* movesAt(visit: Visit, delay: number, namesTracks: boolean, dice: Dice): Generator<Move> {
  const { arrival, departure, first } = visit;
  const planned = trackOf(first);
  const plain = namesTracks && isPlainStop(visit);
  const story = !plain ? AS_PLANNED : planned === undefined ? CHANGED : drawStory(dice);
  const tracks = { planned: namesTracks ? planned : undefined, other: otherTrack(first, dice) };
  const way = arrival ? wayIn : wayOut;

  let due = Date.parse(first.scheduledTime) + delay - dice.between(150, 240) * SECOND;
  for (const { type, to, tells, overtaken } of story.beats) {
    const told = tells && {
      change: tells,
      stationCode: first.stationShortCode,
      appliesTo: rowsOf(visit).map((row) => row.type),
      scheduledTime: first.scheduledTime,
      plannedTrack: planned ?? null,
      previousTrack: tells === 'CHANGED' ? (planned ?? null) : tracks.other,
      track: tracks[to] ?? '',
    };
    yield { due, type, sections: way(spotOf(first, tracks[to])), overtaken, tells: told };
    due += dice.between(15, 45) * SECOND;
  }
  if (arrival && departure && !departure.cancelled) {
    const from = plain || !namesTracks ? tracks[story.ends] : trackOf(departure);
    const leaves = Date.parse(departure.scheduledTime) + delay - dice.between(10, 50) * SECOND;
    yield { due: leaves, type: 'T', sections: wayOut(spotOf(departure, from)) };
  }
}
