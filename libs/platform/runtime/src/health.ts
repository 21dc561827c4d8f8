import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { NatsConnection } from '@nats-io/transport-node';
import { type ServiceName, type ServiceReport, subjects, type Tally } from '@kulkutie/contracts';
import type { Logger } from './logger';

type Role = ServiceReport['role'];

/** What a replica reports of itself, for `status`, `/health` and the metrics. */
export class Health {
  /** Change it freely; it goes out with the next report. */
  readonly tally: Tally = { handled: 0, lag: 0, lagSeconds: 0, setAside: 0, notes: [] };
  readonly instance = `${hostname()}:${process.pid}:${randomUUID().slice(0, 8)}`;
  role: Role = 'starting';
  problem: string | undefined;
  term = 0;
  /** For a second part of the service, whose notes must not replace those in `tally`. */
  moreNotes: readonly string[] = [];
  private readonly causes = new Map<string, string>();

  constructor(
    readonly name: ServiceName,
    private readonly logger: Logger,
    private readonly nats: NatsConnection,
  ) {}

  setRole(role: Role, problem?: string): void {
    if (role === this.role && problem === this.problem) return;
    this.role = role;
    this.problem = problem;
    if (problem) this.logger.warn({ role }, problem);
    else this.logger.info({ role }, role);
    this.report();
  }

  /**
   * Turns health red while the service goes on working. With no text, the problem is over. `cause` is a fixed word,
   * which labels the metric; `cause:name` keeps several of one cause apart.
   */
  setProblem(cause: string, text?: string): void {
    const wasKnown = this.causes.has(cause);
    if (text === undefined) this.causes.delete(cause);
    else this.causes.set(cause, text);
    if (wasKnown === this.causes.has(cause)) return;
    this.logger.warn({ cause }, text ?? 'the problem is over');
    this.report();
  }

  hasProblem(cause: string): boolean {
    return this.causes.has(cause);
  }

  report(): void {
    if (this.nats.isClosed()) return;
    const { user, system } = process.cpuUsage();
    const report: ServiceReport = {
      service: this.name,
      instance: this.instance,
      role: this.role,
      term: this.term,
      problem: this.problem,
      rssBytes: process.memoryUsage.rss(),
      cpuSeconds: (user + system) / 1e6,
      ...this.tally,
      notes: [...this.tally.notes, ...this.moreNotes],
      problems: [...(this.tally.problems ?? []), ...this.causes.values()],
      causes: Object.fromEntries([...this.causes].map(([cause, text]) => [text, cause.replace(/:.*/s, '')])),
    };
    this.nats.publish(subjects.report(this.name), JSON.stringify(report));
  }
}
