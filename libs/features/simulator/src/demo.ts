import { type RouteSet, sectionsOf, type Timetable } from '@kulkutie/kinds';
import { MINUTE } from './durations';
import { interleave, type Script } from './interleave';
import { placeOf } from './network';
import { LONGEST_RUN, SLOT, timetableOfSlot } from './schedule';
import { type Endless, simulateEndlessly } from './simulations';
import { jsonStep, type Step } from './step';
import { WARNING, workScript } from './work-script';
import { PERIOD, workOf } from './works';

/** One closure follows another, so that the desk always has one. */
const CLOSED_FOR = 30 * MINUTE;
const PASILA = placeOf('PSL');
const TRACKS = Array.from({ length: PASILA.tracks }, (_, index) => String(index + 1));

interface Visit {
  readonly train: Timetable;
  readonly row: Timetable['timeTableRows'][number];
  readonly at: number;
}

function arrivalsBetween(from: number, until: number): Visit[] {
  const first = Math.floor((from - LONGEST_RUN) / SLOT);
  return Array.from({ length: Math.ceil(until / SLOT) - first }, (_, nth) => timetableOfSlot(first + nth))
    .flatMap((train) => train.timeTableRows.map((row) => ({ train, row, at: Date.parse(row.scheduledTime) })))
    .filter(
      ({ row, at }) =>
        row.stationShortCode === PASILA.code && row.type === 'ARRIVAL' && at >= from && at < until,
    )
    .sort((a, b) => a.at - b.at);
}

/** Pasila's busiest track is closed. An operator moves one train to a free one, and leaves the rest to the viewer. */
function closureSteps(starts: number, seed: Endless['seed']): Step[] {
  const visits = arrivalsBetween(starts, starts + CLOSED_FOR);
  const on = (track: string): Visit[] => visits.filter(({ row }) => row.commercialTrack === track);
  const [closed = '1'] = TRACKS.toSorted((a, b) => on(b).length - on(a).length);
  const work = {
    id: `1.2.246.586.7.2.8${starts / CLOSED_FOR}`,
    description: 'platform edge repairs',
    covers: 'track',
    limitation: 'CLOSED_FROM_TRAFFIC',
    place: PASILA,
    track: Number(closed),
    starts,
    ends: starts + CLOSED_FOR,
  } as const;
  // The works that start within an hour of this one, as none that is in a train's way lasts longer.
  const others = Array.from({ length: 24 }, (_, nth) => workOf(seed, starts / PERIOD - 12 + nth));
  const open = TRACKS.filter(
    (one) => !others.some((other) => other.raises && other.place === PASILA && other.track === Number(one)),
  );
  const cures = on(closed).flatMap(({ train, row, at }) => {
    const track = open.find((one) => on(one).every((other) => Math.abs(other.at - at) > 5 * MINUTE));
    if (!track || !train.commuterLineID) return [];
    const { trainNumber, departureDate } = train;
    const call = { trainNumber, departureDate, stationCode: PASILA.code, scheduledTime: row.scheduledTime };
    const move = { ...call, action: 'SET', track, reason: `Simulated: track ${closed} is closed` };
    return { ...jsonStep(starts - WARNING + MINUTE, 'sim-operator', 'override', move), train: trainNumber };
  });
  return [...workScript(work, seed), ...cures.slice(-1)].sort((a, b) => a.at - b.at);
}

function* closures({ seed, since }: Endless): Generator<Script> {
  for (let starts = Math.floor(since / CLOSED_FOR) * CLOSED_FOR; ; starts += CLOSED_FOR)
    yield { opens: starts - WARNING, steps: closureSteps(starts, seed).values() };
}

/** The endless railway with closures at Pasila. Its steps do not tell what those lead to. */
export function* simulateDemo(options: Endless): Generator<Step> {
  const railway = [{ opens: -Infinity, steps: simulateEndlessly(options) }];
  // By train. Its script would route it to the closed track all the same.
  const movedAt = new Map<string | undefined, number>();
  const isOutdated = ({ kind, train, at, events: [own] }: Step): boolean =>
    kind === 'routeset' &&
    at < (movedAt.get(train) ?? -Infinity) + WARNING + 3 * CLOSED_FOR &&
    (!own ||
      sectionsOf(own.data as RouteSet).some((one) => one.stationInformation?.stationCode === PASILA.code));
  for (const step of interleave(railway.values(), closures(options))) {
    if (step.kind === 'override') movedAt.set(step.train, step.at);
    const isOwn = step.kind === 'override' || step.kind === 'restriction';
    if (!isOutdated(step) && !(isOwn && step.at < (options.resumeAt ?? -Infinity))) yield step;
  }
}
