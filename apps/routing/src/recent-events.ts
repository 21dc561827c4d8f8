import type { Position } from '@kulkutie/event-log';
import type { Addressed } from './addressing';
import type { Place } from './resume-point';

/** What has a destination, of a stretch of the log that ends at `through`. */
export interface Stretch {
  readonly events: readonly Addressed[];
  readonly through: Place;
}

const MAX_BYTES = 16 * 2 ** 20;
/** About what an event or a stretch takes in memory, beside a payload. */
const OVERHEAD_BYTES = 1000;
/** A destination that has waited gets several stretches at once, and so needs fewer syncs. */
const MAX_JOINED = { events: 500, bytes: 4 * 2 ** 20 };

/** The end of the log, read and encoded once for the destinations, which each take it at their own pace. */
export class RecentEvents {
  private readonly held: (Stretch & { after: Position; bytes: number })[] = [];
  private bytes = 0;

  /** `needed` is where the slowest destination stands. One that is too slow must read the log itself. */
  add(after: Position, stretch: Stretch, needed: Position): void {
    const bytes = stretch.events.reduce((sum, one) => sum + one.bytes + OVERHEAD_BYTES, OVERHEAD_BYTES);
    this.held.push({ ...stretch, after, bytes });
    this.bytes += bytes;
    while (this.held[0] && (this.held[0].through.position <= needed || this.bytes > MAX_BYTES))
      this.bytes -= this.held.shift()?.bytes ?? 0;
  }

  clear(): void {
    this.bytes = this.held.length = 0;
  }

  /** Undefined if what follows the position is not held. */
  after(position: Position): Stretch | undefined {
    const start = this.held.findLastIndex(({ after }) => after <= position);
    if (start < 0) return undefined;
    const events: Addressed[] = [];
    let [through, bytes]: [Place | undefined, number] = [undefined, 0];
    for (const next of this.held.slice(start)) {
      bytes += next.bytes;
      if (through && (events.length + next.events.length > MAX_JOINED.events || bytes > MAX_JOINED.bytes))
        break;
      events.push(...next.events.filter(({ event }) => event.position > position));
      through = next.through;
    }
    return through && { events, through };
  }
}
