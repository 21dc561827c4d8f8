import { EventEmitter } from 'node:events';
import { type ServiceReport, subjects } from '@kulkutie/contracts';
import type { ServiceContext } from './service-context';
import { REPORT_MILLIS } from './start-service';

/** Counted in ticks, not in time, so that a replica that was itself frozen does not blame the other. */
const SILENT_TICKS = 4;
const ROLL_CALL_MILLIS = 150;

/**
 * Decides which replica of a service works, from the replicas' reports.
 * Two may work for a moment. That is safe, as every write states what it expects to follow.
 */
export class Turn extends EventEmitter<{ change: [] }> {
  mine = false;
  private silentTicks = SILENT_TICKS;
  private ticker: NodeJS.Timeout | undefined;

  constructor(private readonly context: ServiceContext) {
    super();
  }

  join(): void {
    const { nats, name } = this.context;
    nats.subscribe(subjects.report(name), { callback: (_error, message) => this.hear(message.string()) });
    nats.publish(subjects.rollCall);
    this.ticker = setTimeout(() => {
      this.ticker = setInterval(() => this.tick(), REPORT_MILLIS);
      this.tick();
    }, ROLL_CALL_MILLIS);
  }

  leave(): void {
    clearInterval(this.ticker);
  }

  private tick(): void {
    if (this.mine) return;
    if (++this.silentTicks <= SILENT_TICKS) return this.context.setRole('standby');
    this.context.term++;
    this.set(true);
  }

  private hear(text: string): void {
    const other = parseReport(text);
    const { instance, term } = this.context;
    if (!other || other.instance === instance) return;
    if (other.role === 'stopped' && other.term >= term) this.silentTicks = SILENT_TICKS;
    if (other.role !== 'working' && other.role !== 'waiting') return;
    if (this.mine && (other.term < term || (other.term === term && other.instance < instance))) return;
    this.context.term = Math.max(term, other.term);
    this.silentTicks = 0;
    if (this.mine) this.set(false);
  }

  private set(mine: boolean): void {
    this.mine = mine;
    this.context.setRole(mine ? 'waiting' : 'standby');
    this.emit('change');
  }
}

function parseReport(text: string): ServiceReport | undefined {
  try {
    return JSON.parse(text) as ServiceReport;
  } catch {
    return undefined;
  }
}
