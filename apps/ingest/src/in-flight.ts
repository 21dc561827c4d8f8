import type { Position } from '@kulkutie/event-log';
import type { Progress } from '@kulkutie/runtime';

/** A service that is away, or a word that was lost, holds a sender up for this long. */
const PATIENCE_MILLIS = 1000;

interface Round {
  readonly sequence: number;
  readonly sentAt: number;
  readonly costs: ReadonlyMap<string, number>;
  /** Set once validation has logged it. */
  logged?: { readonly position?: Position };
}

/** What has been passed on, and has not yet got through validation, routing and miku. */
export class InFlight {
  /** By sender. One with nothing on its way is left out. */
  readonly costs = new Map<string, number>();
  /** How many rounds have been sent. */
  sent = 0;
  private readonly rounds: Round[] = [];
  private readonly followers = new Map<string, { position: Position; heardAt: number }>();
  private validated: Progress | undefined;

  /** How many rounds have got through. */
  get settled(): number {
    return this.sent - this.rounds.length;
  }

  /** @param sequence That of the round's last group in the decoded queue. */
  add(sequence: number, costs: ReadonlyMap<string, number>, now: number): void {
    // Validation's word can come before the acknowledgement does.
    const logged = this.validated?.sequence === sequence ? this.validated : undefined;
    this.rounds.push({ sequence, sentAt: now, costs, logged });
    this.sent++;
    this.count(costs, 1);
  }

  hear(progress: Progress, now: number): void {
    const { service, sequence, position } = progress;
    if (sequence !== undefined) {
      this.validated = progress;
      for (const round of this.rounds) if (round.sequence <= sequence) round.logged ??= progress;
    } else if (position !== undefined) this.followers.set(service, { position, heardAt: now });
  }

  settle(now: number): void {
    for (let round; (round = this.rounds[0]); this.rounds.shift()) {
      const { logged, sentAt, costs } = round;
      const behind = [...this.followers].filter(([, { position }]) => position < (logged?.position ?? ''));
      if ((!logged || behind.length > 0) && now - sentAt < PATIENCE_MILLIS) return;
      // One that has fallen silent is not waited for until it speaks again.
      for (const [service, { heardAt }] of behind) if (heardAt < sentAt) this.followers.delete(service);
      this.count(costs, -1);
    }
  }

  private count(costs: ReadonlyMap<string, number>, sign: 1 | -1): void {
    for (const [sender, cost] of costs) {
      const total = (this.costs.get(sender) ?? 0) + sign * cost;
      if (total > 0) this.costs.set(sender, total);
      else this.costs.delete(sender);
    }
  }
}
