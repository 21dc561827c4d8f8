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
import { type Health, healthOf, serviceStatusOf } from './health';
import { type JetStreamState, readJetStreamState } from './jetstream-state';
import type { ClientSystemStatus, PlatformStatus } from './platform-status';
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

const FULL_QUEUE = 0.95;
const NO_STATE: JetStreamState = { destinations: [], queues: [], backlogs: {} };

/** Watches the services' reports and JetStream's state. It asks JetStream only when it is itself asked. */
export class Monitor {
  private readonly board: ReportBoard;
  private readonly expected: readonly ServiceName[];
  private reading: Promise<PlatformStatus> | undefined;

  constructor(
    nats: NatsConnection,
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

  /** Never fails. It waits a moment for a service that seems to be missing. */
  async health(): Promise<Health> {
    const now = (): Health => healthOf(this.expected, this.reports);
    const isWell = (): boolean => now().status === 'ok';
    if (!isWell()) await this.board.callRoll(isWell, this.options.patienceMillis ?? 300);
    const { refusal } = this.board;
    if (refusal === undefined) return now();
    return { ...now(), problems: [`the services cannot be heard without the platform's key: ${refusal}`] };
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

  private async readStatus(): Promise<PlatformStatus> {
    const health = await this.health();
    const { reports } = this;
    const problems = [...health.problems];
    const idle = this.expected.filter((name) => health.services[name] !== 'working');
    const { destinations, queues, backlogs } = await readJetStreamState(this.jsm, idle).catch(
      (error: unknown) => {
        problems.push(`JetStream does not answer: ${withoutSecrets(messageOf(error))}`);
        return NO_STATE;
      },
    );
    for (const { name, bytes, maxBytes } of queues) {
      if (maxBytes > 0 && bytes >= maxBytes * FULL_QUEUE)
        problems.push(`${name} is nearly full, and then refuses more`);
    }
    return {
      time: new Date().toISOString(),
      status: problems.length === 0 ? 'ok' : 'degraded',
      problems,
      notes: health.notes,
      services: this.expected.map((name) => ({ ...serviceStatusOf(name, reports), ...backlogs[name] })),
      destinations,
      queues,
      senders: sendersOf(reports),
      clientSystems: clientSystemsOf([
        this.options.lastSpoke?.(),
        ...reports.map((report) => report.clientSystems),
      ]),
      reports,
    };
  }
}

const later = (a: string, b: string | undefined): string => (b && Date.parse(b) > Date.parse(a) ? b : a);
const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name);

function sendersOf(reports: readonly ServiceReport[]): PlatformStatus['senders'] {
  const totals = new Map<string, SenderTally>();
  for (const [name, tally] of reports.flatMap(({ senders }) => Object.entries(senders ?? {}))) {
    const total = totals.get(name);
    totals.set(name, {
      accepted: tally.accepted + (total?.accepted ?? 0),
      rejected: tally.rejected + (total?.rejected ?? 0),
      duplicate: tally.duplicate + (total?.duplicate ?? 0),
      lastAt: later(tally.lastAt, total?.lastAt),
    });
  }
  return [...totals].map(([name, total]) => ({ name, ...total })).sort(byName);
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
