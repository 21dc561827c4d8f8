import {
  candidateDates,
  chooseRun,
  decide,
  decideWaiting,
  isSurelyOf,
  type Judgement,
  judgeOverride,
  judgeVersion,
  needsTimetable,
  type Plan,
  type Route,
  routeOf,
  type RunState,
  sameShape,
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
  typeOfKind,
} from '@kulkutie/kinds';
import { announce, announcesAnything } from './announce';
import { Journal, type JournalLog, type RunStream } from './journal';
import { failAsLog, LogFailure } from './log-failure';
import { Plans } from './plans';
import { StationNames } from './station-names';
import { runStream, streamOf } from './stream-names';
import type { StreamReader } from './stream-reading';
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
  private readonly plans: Plans;
  private readonly names: StationNames;

  constructor(private readonly ports: JudgePorts) {
    const source: StreamReader = { read: (...args) => ports.source.read(...args).catch(failAsLog) };
    this.own = {
      read: (...args) => ports.journal.read(...args).catch(failAsLog),
      append: (appends) => ports.journal.append(appends).catch(failAsLog),
    };
    this.journal = new Journal(this.own);
    this.plans = new Plans(source);
    this.names = new StationNames(source);
  }

  /** Resolves once the results are durable. */
  async handle(inputs: readonly Input[]): Promise<void> {
    try {
      for (const input of inputs) {
        if (input.type === ROUTE_SET) await this.orSetAside(input, this.onRouteSet(input));
        if (input.type === TIMETABLE) await this.orSetAside(input, this.onTimetable(input));
        if (input.type === OVERRIDE) await this.orSetAside(input, this.onOverride(input));
        if (REGISTERS.includes(input.type)) this.names.receive(input.data as Station | Element);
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
    const plans = await this.plansFor(route, input.position);
    const id = eventId('judgement', input.id);
    const open = (date = route.departureDate): Promise<RunStream> => {
      const stream = streamOf(route, date);
      return this.journal.open(stream, route.trainNumber ?? stream, input.position);
    };
    const runs = new Map<Plan, RunState>();
    if (!plans.some((plan) => isSurelyOf(route, plan))) {
      // Lateness decides, and on a second try the runs may be later than they were. So look wherever the first could write.
      if ((await open()).ahead?.ids.has(id)) return;
      for (const plan of plans) {
        const { run, ahead } = await open(plan.departureDate);
        if (ahead?.ids.has(id)) return;
        runs.set(plan, run);
      }
    }
    const plan = chooseRun(route, plans, runs);
    const target = await open(plan?.departureDate);
    if (target.ahead?.ids.has(id)) return;

    // Routes can still be waiting if the timetable came by an import, which announces nothing.
    if (plan && !isCaughtUp(target, plan))
      await this.orSetAside(input, this.judgeWaiting(target, plan, input));
    let judgement = decide(target.run, plan, route);
    if (judgement.waiting && plans.length > 0) {
      judgement = { ...judgement, passedOver: plans.map((other) => other.departureDate) };
    }
    await this.record(target, plan, input, { id, causedBy: input.id, content: input.data, judgement });
  }

  private async onTimetable(input: Input): Promise<void> {
    const { previous, plan } = (await this.plans.receive(input.data as Timetable, input.position)) ?? {};
    // Most versions only bring estimates. They cost no read and no write.
    if (!plan || (previous && sameShape(previous.calls, plan.calls))) return;
    const { departureDate, trainNumber } = plan;
    const target = await this.journal.open(
      runStream(departureDate, trainNumber),
      trainNumber,
      input.position,
    );
    const id = eventId('judgement', input.id);
    if (previous && !input.isOldNews && !target.ahead?.ids.has(id)) {
      const judgement = judgeVersion(target.run, previous, plan, Date.parse(input.time));
      // Versions of one number can go A, B, A, B, and each move is a change of its own.
      const content = [target.run.judgements, input.data];
      await this.record(target, plan, input, { id, causedBy: input.id, content, judgement });
    }
    if (!isCaughtUp(target, plan)) await this.judgeWaiting(target, plan, input);
  }

  private async onOverride(input: Input): Promise<void> {
    const override = input.data as Override;
    const { departureDate, trainNumber } = override;
    const plan = await this.plans.get(departureDate, trainNumber, input.position);
    if (!plan) throw new RangeError(`train ${trainNumber} has no timetable on ${departureDate}`);
    const target = await this.journal.open(
      runStream(departureDate, trainNumber),
      trainNumber,
      input.position,
    );
    const id = eventId('judgement', input.id);
    if (target.ahead?.ids.has(id)) return;
    const judgement = judgeOverride(target.run, plan, override, Date.parse(input.time));
    // The same override may rightly come twice.
    await this.record(target, plan, input, { id, causedBy: input.id, content: input.id, judgement });
  }

  /** The timetables of the runs that the route may belong to. */
  private async plansFor(route: Route, at: Position): Promise<Plan[]> {
    const { trainNumber, departureDate } = route;
    if (trainNumber === undefined || !needsTimetable(route)) return [];
    const dated =
      departureDate === undefined ? undefined : await this.plans.get(departureDate, trainNumber, at);
    if (dated && isSurelyOf(route, dated)) return [dated];
    const plans = await Promise.all(
      candidateDates(route).map((date) => this.plans.get(date, trainNumber, at)),
    );
    return plans.filter((plan) => plan !== undefined);
  }

  private async judgeWaiting(target: RunStream, plan: Plan, input: Input): Promise<void> {
    target.triedWith = plan;
    if (waitingStreams(plan).some((stream) => this.journal.hasUnflushed(stream))) await this.journal.flush();
    const waiting = await waitingRoutes(this.own, plan, (target.settled ??= new Map()));
    const judgements = decideWaiting(target.run, plan, waiting);
    for (const [index, { routeSetId, routeSetAt }] of waiting.entries()) {
      const id = eventId('judgement', routeSetId, 'waited');
      await this.record(target, plan, input, {
        id,
        causedBy: routeSetId,
        content: [target.stream, target.run.judgements, routeSetAt],
        judgement: judgements[index] as Judgement,
      });
      if ((index + 1) % FLUSH_EVERY_WAITED === 0) await this.journal.flush();
    }
  }

  private async record(
    target: RunStream,
    plan: Plan | undefined,
    input: Input,
    {
      id,
      causedBy,
      content,
      judgement,
    }: { id: string; causedBy: string; content: unknown; judgement: Judgement },
  ): Promise<void> {
    // The input's time, not the clock's: two replicas that do the same work must write the same bytes.
    const meta = { time: input.time, causedBy };
    const changes =
      plan && announcesAnything(judgement)
        ? announce(judgement, { id: causedBy, time: input.time }, plan, await this.names.at(input.position))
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

function isCaughtUp(target: RunStream, plan: Plan): boolean {
  return target.run.caughtUp || target.triedWith === plan;
}
