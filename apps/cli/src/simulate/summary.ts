import { helsinkiClock } from '@kulkutie/basics';
import type { Step } from '@kulkutie/simulator';

/** What the script says of the steps so far. */
export class Summary {
  readonly counts = { messages: 0, accepted: 0, duplicate: 0, rejected: 0, trackChanges: 0, conflicts: 0 };
  private at = 0;

  add({ at, verdict, events }: Step): void {
    this.at = at;
    this.counts.messages++;
    this.counts[verdict]++;
    this.counts.trackChanges += events.filter(({ kind }) => kind === 'trackchange').length;
    this.counts.conflicts += events.filter(({ kind }) => kind === 'conflict').length;
  }

  progress(): string {
    const clock = helsinkiClock(this.at).slice(0, 16).replace('T', ' ');
    return `simulated time ${clock}: ${this.counts.messages} messages, ${this.counts.trackChanges} track changes`;
  }

  expectation(): string {
    const { accepted, duplicate, rejected, trackChanges, conflicts } = this.counts;
    const verdicts = `${accepted} accepted, ${duplicate} duplicate, ${rejected} rejected`;
    return `Expected: ${verdicts}; ${trackChanges} track changes, ${conflicts} conflicts.`;
  }
}
