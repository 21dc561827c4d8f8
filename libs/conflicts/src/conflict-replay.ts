import type { RouteSet } from '@kulkutie/route-sets';
import type { Conflict } from './conflict';
import { findConflicts } from './find-conflicts';
import { learn, type LearnedKind } from './learn';
import { MemoryFacts } from './memory-facts';

/** Decides routes again, in memory, as the conflicts service did. Give it events in log order. */
export class ConflictReplay {
  private readonly facts = new MemoryFacts();
  private events = 0;

  /** Every event of a learned kind, from the start of the log. */
  learn(kind: LearnedKind, data: unknown): void {
    learn(this.facts, kind, data, this.nextPosition());
  }

  /** Any route set. It changes nothing, so those outside the period can be left out. */
  decide(route: RouteSet, eventId: string): Conflict[] {
    return findConflicts(this.facts, { id: eventId, route, position: this.nextPosition() });
  }

  private nextPosition(): string {
    return String(this.events++).padStart(16, '0');
  }
}
