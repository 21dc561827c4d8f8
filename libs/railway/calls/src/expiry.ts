// When a track change is too late to help, and what passengers are then still to be told.
import { isoTime } from '@kulkutie/basics';
import { alignCalls } from './align-calls';
import { announcesAnything } from './announce';
import { callAt, type CallState, type RowState } from './call-state';
import type { Heard, Judgement, RowChange, StationJudgement } from './judgement';
import { type Call, type Plan, ROW_TYPES, type RowType } from './plan';
import type { Run } from './run';
import { hasCalls, stateAfter } from './run-state';
import { isHidden, sourceOf } from './shown-track';
import { refOf, shareMessages } from './station-judgement';
import { expectedTimes, LONGEST_WAIT } from './times';
import { rowsOver } from './whereabouts';

/** How long a change is news after its row and its cause. */
export const NEWS_MILLIS = 30 * 60_000;

/** In milliseconds since 1970. */
export interface Occasion {
  readonly receivedAt: number;
  readonly judgedAt: number;
  /** The log is being fed the past, so nothing expires. */
  readonly isHistory: boolean;
}

/** Gives a judgement's changes their expiry, and makes up for earlier changes that expired. `run` is as before it. */
export function withExpiry(run: Run, judgement: Judgement, occasion: Occasion): Judgement {
  const [plan, after] = [run.inForce?.plan(), stateAfter(run.state, judgement)];
  if (!plan || !hasCalls(after)) return judgement;
  const state = alignCalls(after, plan);
  const timeOf = expectedTimes(state, plan);
  const isOver = rowsOver(state, plan, occasion.receivedAt, Infinity);
  const dueUntil = (call: Call, type: RowType): number => {
    const { at, delayUnknown } = timeOf(call, type);
    return delayUnknown ? at + LONGEST_WAIT : at;
  };
  let untold = [...(run.state.untold ?? [])];
  const stations = [...judgement.stations];

  for (const call of plan.calls) {
    const known = callAt(state, call.index);
    const index = stations.findIndex((station) => station.call?.id === known.id);
    const own = stations[index];
    const owed = (type: RowType): Heard | undefined =>
      untold.find((one) => one.call === known.id && one.row === type);
    if (!own?.changes && !ROW_TYPES.some(owed)) continue;
    const madeFor = (type: RowType): RowChange | undefined =>
      own?.changes?.find(({ appliesTo }) => appliesTo.includes(type));
    const heardOf = (type: RowType): Heard =>
      owed(type) ?? heard(known.id, type, run.state.calls?.[known.id]?.[type], madeFor(type));

    const rows = ROW_TYPES.flatMap((type): RowChange[] => {
      const [made, before, row] = [madeFor(type), owed(type), known[type] as RowState];
      const isAhead = (): boolean =>
        !isOver(call, type) && (own?.rows?.includes(type) || dueUntil(call, type) >= occasion.judgedAt);
      const news = before && call[type]?.stop && isAhead() ? newsSince(before, row, made) : undefined;
      // With no news, a change only undoes one that nobody was told of.
      const change =
        news ?? (made && before && isSame(before, row) ? { ...made, expired: true as const } : made);
      return change ? [{ ...change, appliesTo: [type], scheduledTime: isoTime(row.at) }] : [];
    });
    const changes = shareMessages(rows).map((change): RowChange => {
      const last = change.appliesTo.at(-1) as RowType;
      let until =
        Math.max(dueUntil(call, last), causeTime(judgement, occasion, timeOf(call, last).at)) + NEWS_MILLIS;
      if (change.appliesTo.some((type) => heardOf(type).told)) until = Infinity;
      if (isOver(call, last) || change.expired) until = Math.min(until, occasion.receivedAt);
      if (occasion.isHistory) until = Infinity;
      const expiresAt = until < Infinity ? isoTime(until) : undefined;
      const expired = until <= Math.max(occasion.judgedAt, occasion.receivedAt) || undefined;
      return { ...change, expiresAt, expired };
    });
    // Old news is logged once, and not again by each cause that comes as late.
    const logged = changes.filter(({ expired }) => !expired || own?.changes);
    for (const { appliesTo, expired } of logged) {
      for (const type of appliesTo) {
        const before = heardOf(type);
        untold = untold.filter((one) => one !== before);
        if (expired) untold.push(before);
      }
    }
    untold = untold.filter((one) => one.call !== known.id || !isOver(call, one.row));
    if (logged.length > 0)
      stations[own ? index : stations.length] = stationWith(logged, own, known, plan, call);
  }
  const isChanged = JSON.stringify(untold) !== JSON.stringify(run.state.untold ?? []);
  return { ...judgement, stations, state: isChanged ? { ...judgement.state, untold } : judgement.state };
}

/** Whether `withExpiry` has anything to do. */
export function mayAnnounce(run: Run, judgement: Judgement): boolean {
  return announcesAnything(judgement) || (judgement.state !== undefined && Boolean(run.state.untold?.length));
}

/** A route's TimeStamp, else the receipt. A version that comes long after a row only corrects the record. */
function causeTime({ routeSetAt, override }: Judgement, { receivedAt }: Occasion, expected: number): number {
  if (routeSetAt !== undefined) return Date.parse(routeSetAt);
  return override ? receivedAt : Math.min(receivedAt, expected + LONGEST_WAIT);
}

function heard(call: number, row: RowType, state?: RowState, made?: RowChange): Heard {
  const hidden = state && isHidden(state) ? true : undefined;
  const track = state?.shown ?? made?.previousTrack ?? undefined;
  return { call, row, track, withdrawn: state?.withdrawn, hidden, told: state?.told };
}

function isSame({ track, withdrawn, hidden }: Heard, row: RowState): boolean {
  return track === row.shown && withdrawn === row.withdrawn && Boolean(hidden) === isHidden(row);
}

/** The change from what passengers last heard to what is shown. */
function newsSince(before: Heard, row: RowState, made?: RowChange): RowChange | undefined {
  const hidden = isHidden(row) || row.shown === undefined || undefined;
  const track = hidden ? before.track : row.shown;
  if (track === undefined || isSame(before, row)) return undefined;
  const move = track === row.planned && before.track !== undefined ? 'RESTORED' : 'CHANGED';
  return {
    change: hidden || row.withdrawn ? 'WITHDRAWN' : track === before.track ? 'CONFIRMED' : move,
    plannedTrack: row.planned ?? null,
    previousTrack: before.track ?? null,
    track,
    hidden,
    source: made?.source ?? sourceOf(row),
    routeSetAt: made?.routeSetAt,
    appliesTo: [],
    scheduledTime: '',
  };
}

function stationWith(
  changes: readonly RowChange[],
  own: StationJudgement | undefined,
  known: CallState,
  plan: Plan,
  call: Call,
): StationJudgement {
  const { change: outcome, track = '' } = changes[0] as RowChange;
  const station = own ?? { stationCode: call.stationCode, track, call: refOf(known, plan, call) };
  return { ...station, outcome, reason: own?.changes ? own.reason : 'still-untold', changes };
}
