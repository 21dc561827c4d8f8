import { setTimeout as sleep } from 'node:timers/promises';
import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import {
  ALL_SERVICES,
  type SenderTally,
  type ServiceName,
  type ServiceReport,
  SERVICES,
} from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { withoutSecrets } from '@kulkutie/settings';
import { diskProblems } from './disks';
import { coverageIn, type Health, notesOf, serviceStatusOf } from './health';
import { type JetStreamState, readJetStreamState } from './jetstream-state';
import type { ClientSystemStatus, PlatformStatus, Problem, ServiceStatus } from './platform-status';
import { destinationProblems, NATS_DOWN, queueProblems, reportedProblems, serviceProblems } from './problems';
import { prometheusText } from './prometheus-text';
import { ReportBoard } from './report-board';

export { prometheusContentType as METRICS_CONTENT_TYPE } from 'prom-client';

export interface MonitorOptions {
  /** The services that should run, as `servicesOf` gives them. By default all that are not optional. */
  readonly services?: readonly string[];
  /** When each CTC system last spoke, by the log. Validation itself knows only what came since it started. */
  readonly lastSpoke?: () => Readonly<Record<string, string>>;
  /** How long to wait for a service that has not been heard. */
  readonly patienceMillis?: number;
}

type Observation = JetStreamState & { services: ServiceStatus[]; problems: Problem[] };

const PING_MILLIS = 2000;
const NO_STATE: JetStreamState = { destinations: [], queues: [], backlogs: {}, waits: new Map() };

/** Watches the services' reports and JetStream's state. It asks JetStream only when it is itself asked. */
export class Monitor {
  private readonly board: ReportBoard;
  private readonly expected: readonly ServiceName[];
  private reading: Promise<PlatformStatus> | undefined;

  constructor(
    private readonly nats: NatsConnection,
    private readonly jsm: JetStreamManager,
    private readonly options: MonitorOptions = {},
  ) {
    this.board = new ReportBoard(nats);
    this.expected = ALL_SERVICES.filter((name) => (options.services ?? SERVICES).includes(name));
  }

  /** The last report of each replica that is alive. */
  get reports(): ServiceReport[] {
    return this.board.reports;
  }

  /** The status in short. */
  async health(): Promise<Health> {
    const { status, services, problems, notes } = await this.status();
    return {
      status,
      services: Object.fromEntries(services.map(({ name, state }) => [name, state])),
      problems,
      notes,
    };
  }

  /** Never fails: a JetStream that does not answer is one of the problems. */
  status(): Promise<PlatformStatus> {
    return (this.reading ??= this.readStatus().finally(() => (this.reading = undefined)));
  }

  /** Prometheus text, of the type `METRICS_CONTENT_TYPE`. */
  async metrics(): Promise<string> {
    return prometheusText(await this.status());
  }

  close(): void {
    this.board.close();
  }

  /** This NATS user may not hear the services, so nothing is known of them. */
  get isRefused(): boolean {
    return this.board.refusal !== undefined;
  }

  private get services(): ServiceStatus[] {
    const { reports } = this;
    return this.expected.map((name) => serviceStatusOf(name, reports));
  }

  /** It waits a moment for a service that seems to be missing. */
  private async observe(): Promise<Observation> {
    const answers = this.nats.rtt().then(
      () => true,
      () => false,
    );
    if (!(await Promise.race([answers, sleep(PING_MILLIS, false, { ref: false })]))) {
      const services = this.services.map((service) => ({ ...service, state: 'unknown' as const }));
      return { ...NO_STATE, services, problems: [NATS_DOWN] };
    }
    const idle = (): ServiceName[] =>
      this.services.flatMap(({ name, state }) => (state === 'working' ? [] : name));
    if (idle().length > 0)
      await this.board.callRoll(() => idle().length === 0, this.options.patienceMillis ?? 300);
    const { services, reports, board } = this;
    const problems: Problem[] = this.isRefused
      ? [{ cause: 'nats', text: `the services cannot be heard without the platform's key: ${board.refusal}` }]
      : [
          ...services.flatMap(serviceProblems),
          ...reports.flatMap(reportedProblems),
          ...diskProblems(reports),
        ];
    const state = await readJetStreamState(this.jsm, idle()).catch((error: unknown) => {
      problems.unshift({
        cause: 'nats',
        text: `JetStream does not answer: ${withoutSecrets(messageOf(error))}`,
      });
      return NO_STATE;
    });
    problems.push(...state.queues.flatMap(queueProblems), ...state.destinations.flatMap(destinationProblems));
    return { ...state, services, problems };
  }

  private async readStatus(): Promise<PlatformStatus> {
    const { services, problems, destinations, queues, backlogs, waits } = await this.observe();
    const { reports } = this;
    const figures = new Map(Object.entries(leaderOf('validation', reports)?.clientSystemFigures ?? {}));
    return {
      time: new Date().toISOString(),
      status: problems.length === 0 ? 'ok' : 'degraded',
      problems: [...new Set(problems.map(({ text }) => text))],
      causes: [...new Set(problems.map(({ cause }) => cause))],
      notes: notesOf(services, reports),
      coverage: coverageIn(reports),
      services: services.map((service) => ({ ...service, ...backlogs[service.name] })),
      destinations,
      queues,
      senders: sendersOf(reports, waits),
      clientSystems: clientSystemsOf([
        this.options.lastSpoke?.(),
        ...reports.map((report) => report.clientSystems),
      ]).map((system) => ({ ...system, ...figures.get(system.name) })),
      reports,
    };
  }
}

const later = (a: string, b: string | undefined): string => (b && Date.parse(b) > Date.parse(a) ? b : a);
const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name);

function leaderOf(name: ServiceName, reports: readonly ServiceReport[]): ServiceReport | undefined {
  return reports.filter(({ service }) => service === name).sort((a, b) => b.term - a.term)[0];
}

function sendersOf(
  reports: readonly ServiceReport[],
  waits: JetStreamState['waits'],
): PlatformStatus['senders'] {
  const totals = new Map<string, SenderTally>();
  for (const [name, tally] of reports.flatMap(({ senders }) => Object.entries(senders ?? {}))) {
    const total = totals.get(name);
    const warnings = { ...total?.warnings };
    for (const [code, count] of Object.entries(tally.warnings ?? {}))
      warnings[code] = (warnings[code] ?? 0) + count;
    totals.set(name, {
      accepted: tally.accepted + (total?.accepted ?? 0),
      rejected: tally.rejected + (total?.rejected ?? 0),
      duplicate: tally.duplicate + (total?.duplicate ?? 0),
      warnings,
      lastAt: later(tally.lastAt, total?.lastAt),
    });
  }
  const inputs = new Map(Object.entries(leaderOf('ingest', reports)?.inputs ?? {}));
  const none = {
    accepted: 0,
    rejected: 0,
    duplicate: 0,
    warnings: {},
    waiting: 0,
    waitingBytes: 0,
    waitingSeconds: 0,
  };
  // Tallies start again at a restart, but a sender's queue stays.
  return [...new Set([...totals.keys(), ...inputs.keys(), ...waits.keys()])]
    .map((name) => ({
      name,
      ...none,
      ...totals.get(name),
      ...waits.get(name),
      ...inputs.get(name),
      paused: Boolean(inputs.get(name)?.pausedSince),
    }))
    .sort(byName);
}

function clientSystemsOf(
  sources: readonly (Readonly<Record<string, string>> | undefined)[],
): ClientSystemStatus[] {
  const latest = new Map<string, string>();
  for (const [name, at] of sources.flatMap((source) => Object.entries(source ?? {}))) {
    latest.set(name, later(at, latest.get(name)));
  }
  return [...latest]
    .map(([name, lastAt]) => ({
      name,
      lastAt,
      silentSeconds: Math.max(0, Date.now() - Date.parse(lastAt)) / 1000,
    }))
    .sort(byName);
}
