import type { CallRef, Judgement, RowType, StationJudgement } from './judgement';

/** A change that MIKU has been told of, and that no `RESTORED` has ended. */
export interface Announced {
  readonly track: string;
  /** The end of the route behind the change. */
  readonly routeEnd: string;
  readonly withdrawn?: true;
}

export interface RowState {
  /** The TimeStamp of the newest route matched to the row. */
  readonly matchedAt: string;
  readonly announced?: Announced;
}

export interface CallState extends Readonly<Partial<Record<RowType, RowState>>> {
  readonly stationCode: string;
  readonly ref: CallRef;
  /** A route has started from the call, so none sets its arrival any more. */
  readonly arrivalClosed?: true;
}

/** What a run's judgements add up to. It holds nothing of the timetable, so a new version needs no step here. */
export interface RunState {
  readonly judgements: number;
  /** A route has been judged after the timetable came, so none can still be waiting for it. */
  readonly caughtUp: boolean;
  readonly underWay: boolean;
  readonly latenessSeconds: number;
  /** By `CallRef.id`. */
  readonly calls: readonly CallState[];
}

export const NEW_RUN: RunState = {
  judgements: 0,
  caughtUp: false,
  underWay: false,
  latenessSeconds: 0,
  calls: [],
};

type Route = Pick<Judgement, 'routeType' | 'routeSetAt' | 'routeEnd'>;

export function evolve(run: RunState, judgement: Judgement): RunState {
  if (judgement.snapshot) return judgement.snapshot;
  const { underWay, latenessSeconds, calls } = judgement.stations.reduce(
    (state, station) => evolveStation(state, judgement, station),
    run,
  );
  return {
    judgements: run.judgements + 1,
    caughtUp: run.caughtUp || (judgement.timetableVersion !== undefined && !judgement.waited),
    underWay,
    latenessSeconds,
    calls,
  };
}

export function evolveStation(run: RunState, route: Route, station: StationJudgement): RunState {
  const { call: ref, rows, stationCode } = station;
  if (!ref || !rows) return run;
  const before = run.calls[ref.id];
  const after = (row: RowType): RowState | undefined =>
    rows.includes(row)
      ? {
          matchedAt: route.routeSetAt,
          announced: announcedAfter(before?.[row]?.announced, row, route, station),
        }
      : before?.[row];
  const departs = station.role === 'start' && route.routeType === 'T';
  const calls = [...run.calls];
  calls[ref.id] = {
    stationCode,
    ref,
    ARRIVAL: after('ARRIVAL'),
    DEPARTURE: after('DEPARTURE'),
    arrivalClosed: departs || before?.arrivalClosed,
  };
  return {
    judgements: run.judgements,
    caughtUp: run.caughtUp,
    underWay: run.underWay || station.underWay === true,
    latenessSeconds: station.latenessSeconds ?? 0,
    calls,
  };
}

function announcedAfter(
  before: Announced | undefined,
  row: RowType,
  { routeEnd }: Route,
  { track, changes }: StationJudgement,
): Announced | undefined {
  switch (changes?.find(({ appliesTo }) => appliesTo.includes(row))?.change) {
    case 'CHANGED':
    case 'CONFIRMED':
      return { track, routeEnd };
    case 'WITHDRAWN':
      return { track, routeEnd, withdrawn: true };
    case 'RESTORED':
      return undefined;
    case undefined:
      return before;
  }
}
