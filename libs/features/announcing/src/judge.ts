import { passengerTrack } from '@kulkutie/basics';
import {
  announce,
  announcesAnything,
  candidateDates,
  chooseRun,
  dayOf,
  type Judgement,
  judgeEstimates,
  judgeOverride,
  judgeRoute,
  judgeVersion,
  judgeWaiting,
  mayAnnounce,
  type Occasion,
  type Route,
  routeOf,
  withExpiry,
} from '@kulkutie/calls';
import { eventId, JUDGEMENT, OVERRIDE_JUDGEMENT, TIMETABLE_JUDGEMENT } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import {
  type Element,
  type Kind,
  type Override,
  type RouteSet,
  type Station,
  type Timetable,
  timetableStream,
  typeOfKind,
} from '@kulkutie/kinds';
import { Journal, type JournalLog, readVersion, type RunStream } from './journal';
import { failAsLog, LogFailure } from './log-failure';
import { PlannedTracks } from './planned-tracks';
import { Registers } from './registers';
import type { StreamReader } from './stream-reading';
import { TimetableDays } from './timetable-days';
import { waitingRoutes, waitingStreams } from './waiting-routes';

/** A judge must be given every accepted event of these kinds. */
export const JUDGED_KINDS: readonly Kind[] = ['routeset', 'timetable', 'override', 'stations', 'elements'];

/** An accepted event, and its place in the log. */
export interface Input {
  readonly id: string;
  readonly type: string;
  readonly time: string;
  readonly position: Position;
  readonly data: unknown;
  /** When its judgement goes in the log, which after a pause or an outage is long after `time`. By default, then. */
  readonly judgedAt?: number;
  /** A timetable that is to be taken in, and its moves not announced. */
  readonly isOldNews?: boolean;
}

export interface JudgePorts {
  /** Holds the timetables and the station register. */
  readonly source: StreamReader;
  /** Holds miku's own streams: the same log, but for a replay. */
  readonly journal: JournalLog;
  readonly setAside: (id: string, error: unknown) => Promise<void>;
}

const ROUTE_SET = typeOfKind('routeset');
const TIMETABLE = typeOfKind('timetable');
const OVERRIDE = typeOfKind('override');
const REGISTERS: readonly string[] = [typeOfKind('stations'), typeOfKind('elements')];
const TRACK_CHANGE = typeOfKind('trackchange');
const FLUSH_EVERY_WAITED = 2000;

/**
 * Applies the track change rules to inputs in log order, and records the result. An input may come again:
 * timetables and names are read as they stood at it, so it leads to the same stream, where its judgement is found.
 * Discard a judge once it has thrown.
 */
export class Judge {
  private readonly own: JournalLog;
  private readonly journal: Journal;
  private readonly registers: Registers;
  private readonly planned: PlannedTracks;
  private readonly days: TimetableDays;

  constructor(private readonly ports: JudgePorts) {
    const source: StreamReader = { read: (...args) => ports.source.read(...args).catch(failAsLog) };
    this.own = {
      read: (...args) => ports.journal.read(...args).catch(failAsLog),
      append: (appends) => ports.journal.append(appends).catch(failAsLog),
    };
    this.journal = new Journal(this.own, source);
    this.registers = new Registers(source);
    this.planned = new PlannedTracks(ports.source);
    this.days = new TimetableDays(ports.source);
  }

  /** Resolves once the results are durable. */
  async handle(inputs: readonly Input[]): Promise<void> {
    try {
      for (const input of inputs) {
        if (input.type === ROUTE_SET) await this.orSetAside(input, this.onRouteSet(input));
        if (input.type === TIMETABLE) await this.orSetAside(input, this.onTimetable(input));
        if (input.type === OVERRIDE) await this.orSetAside(input, this.onOverride(input));
        if (REGISTERS.includes(input.type)) this.registers.receive(input.data as Station | Element);
      }
      await this.journal.flush();
    } catch (error) {
      throw error instanceof LogFailure ? error.cause : error;
    }
  }

  private orSetAside(input: Input, work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => {
      if (error instanceof LogFailure) throw error;
      return this.ports.setAside(input.id, error).catch(failAsLog);
    });
  }

  private async onRouteSet(input: Input): Promise<void> {
    const route = routeOf(input.data as RouteSet, Date.parse(input.time));
    if (!route) return;
    // Routes with no number are kept by station, or all of a day's shunting would share one stream.
    const { departureDate, trainNumber: train = `_${route.stations[0]?.stationCode}` } = route;
    const open = (date: string): Promise<RunStream> => this.journal.open(date, train, input.position);
    const own = await (departureDate
      ? open(departureDate)
      : this.journal.openUndated(dayOf(route), train, input.position));
    const dates = candidateDates(route, own.run);
    const candidates = await Promise.all(dates.map((date) => (date === departureDate ? own : open(date))));
    // Lateness decides, and on a second try the runs may be later than they were. So look wherever the first could write.
    if ([own, ...candidates].some((target) => isJudged(target, input))) return;
    const runs = candidates.map(({ run }) => run);
    const chosen = chooseRun(route, runs);
    const target = candidates.find(({ run }) => run === chosen) ?? own;
    // Routes can still be waiting if the timetable came by an import, which announces nothing.
    if (chosen) await this.orSetAside(input, this.takeWaiting(target, input));
    await this.record(
      target,
      input,
      judgeRoute(target.run, await this.withUnknown(route, input), runs),
      input.data,
    );
  }

  private async onTimetable(input: Input): Promise<void> {
    const timetable = input.data as Timetable;
    const version = readVersion(input.id, timetable);
    const target = await this.journal.open(timetable.departureDate, timetable.trainNumber, input.position);
    const before = target.run;
    this.journal.takeVersion(target, version);
    this.planned.add(version.plan(), Date.parse(input.time), !before.inForce);
    this.days.add(timetableStream(timetable.departureDate, timetable.trainNumber));
    let judgement = judgeVersion(before, version, Date.parse(input.time));
    // On a second try the run's state is that of later inputs, which this version must not act on.
    if (!judgement && !target.ahead && target.run.state.untold?.length)
      judgement = judgeEstimates(target.run, await this.occasionOf(input, timetable));
    // Versions of one number can go A, B, A, B, and each move is a change of its own.
    if (judgement && !input.isOldNews && !isJudged(target, input))
      await this.record(target, input, judgement, [before.state.judgements, timetable]);
    if (judgement || !before.inForce) await this.takeWaiting(target, input);
  }

  private async onOverride(input: Input): Promise<void> {
    const override = input.data as Override;
    const target = await this.journal.open(override.departureDate, override.trainNumber, input.position);
    if (isJudged(target, input)) return;
    // The same override may rightly come twice.
    await this.record(target, input, judgeOverride(target.run, override, Date.parse(input.time)), input.id);
  }

  private async takeWaiting(target: RunStream, input: Input): Promise<void> {
    const plan = target.run.inForce?.plan();
    if (!plan || target.run.state.caughtUp || target.triedWith === plan) return;
    target.triedWith = plan;
    if (waitingStreams(plan).some((stream) => this.journal.hasUnflushed(stream))) await this.journal.flush();
    const waiting = await waitingRoutes(this.own, plan, (target.settled ??= new Map()));
    const routes: Route[] = [];
    for (const route of waiting) routes.push(await this.withUnknown(route, input));
    const judgements = judgeWaiting(target.run, routes);
    for (const [index, { routeSetId, routeSetAt }] of waiting.entries()) {
      const content = [target.stream, target.run.state.judgements, routeSetAt];
      await this.record(target, input, judgements[index] as Judgement, content, routeSetId);
      if ((index + 1) % FLUSH_EVERY_WAITED === 0) await this.journal.flush();
    }
  }

  /** Marks the tracks that are no platforms, at stations whose platforms the register lists. */
  private async withUnknown(route: Route, { position, time }: Input): Promise<Route> {
    if (route.routeType !== 'T') return route;
    const stations = [...route.stations];
    for (const [index, use] of stations.entries()) {
      const listed = await this.registers.platformsAt(position, use.stationCode);
      if (listed.length === 0) continue;
      this.planned.prepare(Date.parse(time), position);
      if (listed.includes(use.track) || !passengerTrack(use.track)) continue;
      if (!(await this.planned.has(use.stationCode, use.track).catch(failAsLog)))
        stations[index] = { ...use, unknown: true };
    }
    return { ...route, stations };
  }

  private async occasionOf(
    input: Input,
    run: Pick<Timetable, 'departureDate' | 'trainNumber'>,
  ): Promise<Occasion> {
    const receivedAt = Date.parse(input.time);
    const { judgedAt = receivedAt, position } = input;
    this.days.add(timetableStream(run.departureDate, run.trainNumber));
    return {
      receivedAt,
      judgedAt,
      isHistory: await this.days.isHistory(judgedAt, position).catch(failAsLog),
    };
  }

  /** The track changes' IDs are made from `content`. */
  private async record(
    target: RunStream,
    input: Input,
    made: Judgement,
    content: unknown,
    causedBy = input.id,
  ): Promise<void> {
    const id = made.waited ? eventId('judgement', causedBy, 'waited') : eventId('judgement', causedBy);
    const plan = target.run.inForce?.plan();
    const judgement =
      plan && mayAnnounce(target.run, made)
        ? withExpiry(target.run, made, await this.occasionOf(input, plan))
        : made;
    // The input's time, not the clock's: two replicas that do the same work must write the same bytes.
    const meta = { time: input.time, causedBy };
    const changes =
      plan && announcesAnything(judgement)
        ? announce(
            judgement,
            { id: causedBy, time: input.time },
            plan,
            await this.registers.namesAt(input.position),
          )
        : [];
    const isRoute = judgement.routeType !== undefined;
    this.journal.record(
      target,
      changes.map((data, index) => {
        // A message that is sent again after a restore gets a new ID. Its changes keep theirs, so subscribers know them.
        const which = JSON.stringify([
          content,
          index,
          data.stationCode,
          data.change,
          data.previousTrack,
          data.track,
        ]);
        return { id: eventId('trackchange', which), type: TRACK_CHANGE, data, meta };
      }),
      {
        id,
        type: isRoute ? JUDGEMENT : judgement.override ? OVERRIDE_JUDGEMENT : TIMETABLE_JUDGEMENT,
        data: judgement,
        meta,
      },
    );
  }
}

function isJudged({ ahead }: RunStream, input: Input): boolean {
  return ahead?.ids.has(eventId('judgement', input.id)) ?? false;
}
