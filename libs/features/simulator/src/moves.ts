import type { RouteType, Timetable, TimetableRow, TrackChange } from '@kulkutie/kinds';
import { spotAt } from './build-route-set';
import type { Dice } from './dice';
import { MINUTE, SECOND } from './durations';
import type { Journey } from './journey';
import { PLACES } from './network';
import { AS_PLANNED, type Beat, CHANGED, drawStory, type Story, type Which } from './stories';
import type { Edit } from './timetable-feed';
import { type SixSections, type Spot, wayAlong, wayIn, wayOut } from './track-layout';
import { isEasilyConfused, isPlainPass, isPlainStop, rowsOf, trackOf, type Visit } from './visits';

type Told = Pick<
  TrackChange,
  'change' | 'stationCode' | 'appliesTo' | 'scheduledTime' | 'plannedTrack' | 'previousTrack' | 'track'
>;

interface Timed {
  /** When it is due. One that follows too closely on the last is put off a little. */
  readonly due: number;
  readonly tells?: Told;
  /** No later outcome depends on it. */
  readonly incidental?: boolean;
}

/** A route that a dispatcher sets or cancels. */
export interface RouteMove extends Timed {
  readonly type: RouteType;
  readonly sections: SixSections;
  readonly overtaken?: boolean;
}

/** A new version of the timetable. */
export interface VersionMove extends Timed {
  readonly type: 'version';
  readonly edit?: Edit;
  /** What it tells is the doing of the station's last route. */
  readonly releasesRoute?: boolean;
}

export type Move = RouteMove | VersionMove;

export interface Staging {
  readonly timetable: Timetable;
  readonly journey: Journey;
  readonly dice: Dice;
  /** The timetable feed follows the train. */
  readonly isFollowed: boolean;
  /** Versions may change tracks and stops. */
  readonly replans: boolean;
  /** Routes may overtake each other. */
  readonly overtakes: boolean;
}

const BLOCK = 2 * MINUTE;

const spotOf = (row: TimetableRow, track?: string): Spot =>
  spotAt(row.stationShortCode, track, row.stationUICCode);

function tracksAt(row: TimetableRow, dice: Dice): Record<Which, string | undefined> {
  const planned = Number.parseInt(trackOf(row) ?? '1') || 1;
  const last = PLACES.get(row.stationShortCode)?.tracks ?? 999;
  const near = [planned - 2, planned - 1, planned + 1, planned + 2].filter(
    (track) => track >= 1 && track <= (planned > last ? 999 : last),
  );
  const other = dice.pick(near);
  const third = dice.pick(near.filter((track) => track !== other));
  return { planned: trackOf(row), other: String(other), third: String(third) };
}

/** Everything that is said of a run after its plan, in the order of time. */
export function movesOf(staging: Staging): Move[] {
  const moves = [...routesOf(staging), ...(staging.isFollowed ? reportsOf(staging) : [])];
  return moves.sort((a, b) => a.due - b.due);
}

const timeOf = ({ times }: Journey, row: TimetableRow): number => times.get(row) ?? NaN;

/** The versions that tell how the train runs. */
function* reportsOf({ timetable, journey, dice }: Staging): Generator<Move> {
  const { visits, times, heldAt, cutAt } = journey;
  if (!visits[0]) return;
  const from = Date.parse(visits[0].first.scheduledTime) - 20 * MINUTE;
  const span = Math.max(...times.values()) + MINUTE - from;
  const count = dice.between(24, 40);
  for (let nth = 1; nth <= count; nth++)
    yield { type: 'version', due: from + (span * nth) / count, incidental: true };
  if (heldAt) {
    const { arrival } = visits.find(({ departure }) => departure === heldAt) ?? {};
    yield { type: 'version', due: arrival ? timeOf(journey, arrival) + 30 * SECOND : from };
  }
  if (cutAt) {
    const rows = timetable.timeTableRows.slice(timetable.timeTableRows.indexOf(cutAt));
    const due = Math.max(...times.values()) - dice.between(30, 60) * MINUTE;
    yield { type: 'version', due, edit: { rows, to: { cancelled: true } } };
  }
}

/** From the shunting before the run to its terminus. */
function* routesOf(staging: Staging): Generator<Move> {
  const { journey, dice } = staging;
  let leftAt: number | undefined;
  for (const visit of journey.visits) {
    const { first, departure } = visit;
    const at = timeOf(journey, first);
    if (leftAt === undefined && dice.chance(0.4)) {
      yield { due: at - 10 * MINUTE, type: 'S', sections: wayIn(spotOf(first, tracksAt(first, dice).other)) };
    }
    for (let block = 0; leftAt !== undefined && leftAt + (block + 2) * BLOCK < at && block < 99; block++) {
      const due = leftAt + block * BLOCK + dice.between(0, 59) * SECOND;
      yield { due, type: 'T', sections: wayAlong(spotOf(first), block) };
    }
    yield* movesAt(visit, staging);
    leftAt = timeOf(journey, departure ?? first);
  }
}

function storyAt(visit: Visit, { journey, dice, replans, overtakes }: Staging): Story {
  if (isEasilyConfused(visit, journey.visits)) return { ...AS_PLANNED, unnamed: true };
  if (!isPlainStop(visit)) return AS_PLANNED;
  if (trackOf(visit.first) === undefined) return CHANGED;
  return drawStory(
    dice,
    ({ type, overtaken }) => (type !== 'version' || replans) && (!overtaken || overtakes),
  );
}

function* movesAt(visit: Visit, staging: Staging): Generator<Move> {
  const { journey, dice, replans, isFollowed } = staging;
  const { arrival, departure, first } = visit;
  const rows = rowsOf(visit);
  const tracks = tracksAt(first, dice);
  const callsOnce = journey.visits.every(
    (it) => it === visit || it.first.stationShortCode !== first.stationShortCode,
  );
  const addsStop = replans && callsOnce && isPlainPass(visit) && dice.chance(0.03);
  const story = addsStop
    ? { ...CHANGED, beats: [{ type: 'T', to: 'other' } as const] }
    : storyAt(visit, staging);
  const spot = (track?: string): Spot => spotOf(first, story.unnamed ? undefined : track);

  let shown = tracks.planned ?? null;
  const told = ({ tells, to, leaves = to }: Omit<Beat, 'type'>): Told | undefined => {
    if (!tells || !journey.carriesPassengers) return undefined;
    const previousTrack = shown;
    shown = tracks[leaves] ?? '';
    return {
      change: tells,
      stationCode: first.stationShortCode,
      appliesTo: rows.map((row) => row.type),
      scheduledTime: first.scheduledTime,
      plannedTrack: tracks.planned ?? null,
      previousTrack,
      track: shown,
    };
  };

  // The last beat comes at least a minute before the train.
  let due = timeOf(journey, first) - (story.beats.length * 30 + dice.between(60, 150)) * SECOND;
  for (const beat of story.beats) {
    const { type, to, overtaken, early } = beat;
    const timed = { due: early ? due - dice.between(5, 25) * MINUTE : due, tells: told(beat) };
    if (type === 'version') yield { ...timed, type, edit: { rows, to: { commercialTrack: tracks[to] } } };
    else yield { ...timed, type, overtaken, sections: (arrival ? wayIn : wayOut)(spot(tracks[to])) };
    due += dice.between(10, 30) * SECOND;
  }
  if (addsStop) {
    const tells = told({ to: 'other', tells: 'CHANGED' });
    yield { due, type: 'version', edit: { rows, to: { commercialStop: true } }, tells, releasesRoute: true };
  }
  if (!arrival || !departure || departure.cancelled) return;

  const stands = story === AS_PLANNED ? trackOf(departure) : tracks[story.stands];
  const leaves = timeOf(journey, departure);
  const outAt = leaves - dice.between(10, 50) * SECOND;
  yield { due: outAt, type: 'T', sections: wayOut(spot(stands)) };
  if (!isPlainStop(visit) || !callsOnce) return;
  // Neither of these is news to passengers: the spent route is cleared, or a route is set behind the train.
  if (dice.chance(0.03)) yield { due: outAt + 5 * SECOND, type: 'C', sections: wayIn(spot(stands)) };
  if (isFollowed && dice.chance(0.02)) {
    const elsewhere = tracks[story.stands === 'other' ? 'third' : 'other'];
    yield { due: leaves + MINUTE, type: 'version' };
    yield { due: leaves + dice.between(6, 12) * MINUTE, type: 'T', sections: wayIn(spot(elsewhere)) };
  }
}
