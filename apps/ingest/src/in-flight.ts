import type { Position } from '@kulkutie/event-log';
import type { Progress } from '@kulkutie/runtime';

/** A service that is away, or a word that was lost, holds a sender up for this long. */
const PATIENCE_MILLIS = 3000;
/** In characters of decoded JSON: some 250 route sets. Less would leave fast services idle between batches. */
export const MAX_WINDOW = 640 * 1024;
const MIN_WINDOW = MAX_WINDOW / 32;
/** How long a round should take to get through. A track change may wait about as long behind a flood. */
const TARGET_MILLIS = 40;
/** After a lull this long the window starts small again: the next flood may be of a costlier kind, and meets cold code. */
const LULL_MILLIS = 500;

interface Round {
  readonly sequence: number;
  readonly sentAt: number;
  /** All that was on its way once it had been sent. */
  readonly load: number;
  readonly costs: ReadonlyMap<string, number>;
  /** Set once validation has logged it. */
  logged?: { readonly position?: Position };
}

/** What has been passed on, and has not yet got through validation, routing and miku. */
export class InFlight {
  /** By sender. One with nothing on its way is left out. */
  readonly costs = new Map<string, number>();
  /** As much as the services get through in the target time, as far as that has been seen. */
  window = MIN_WINDOW;
  /** How many rounds have been sent. */
  sent = 0;
  private readonly rounds: Round[] = [];
  private readonly followers = new Map<string, { position: Position; heardAt: number }>();
  private validated: Progress | undefined;
  private adaptedAt = 0;

  /** How many rounds have got through. */
  get settled(): number {
    return this.sent - this.rounds.length;
  }

  /** @param sequence That of the round's last group in the decoded queue. */
  add(sequence: number, costs: ReadonlyMap<string, number>, now: number): void {
    // Validation's word can come before the acknowledgement does.
    const logged = this.validated?.sequence === sequence ? this.validated : undefined;
    this.count(costs, 1);
    const load = [...this.costs.values()].reduce((sum, cost) => sum + cost, 0);
    this.rounds.push({ sequence, sentAt: now, load, costs, logged });
    this.sent++;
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
      const { logged, sentAt, load, costs } = round;
      const behind = [...this.followers].filter(([, { position }]) => position < (logged?.position ?? ''));
      if ((!logged || behind.length > 0) && now - sentAt < PATIENCE_MILLIS) return;
      // One that has fallen silent is not waited for until it speaks again.
      for (const [service, { heardAt }] of behind) if (heardAt < sentAt) this.followers.delete(service);
      this.count(costs, -1);
      // A light load tells nothing of the services' speed.
      if (load < this.window / 2) continue;
      this.adapt(load, now - sentAt);
      this.adaptedAt = now;
    }
    if (now - this.adaptedAt > LULL_MILLIS) this.window = MIN_WINDOW;
  }

  private adapt(load: number, millis: number): void {
    // Behind a service that catches up after an outage, a small window would all but stop the input.
    const fitting = millis >= PATIENCE_MILLIS ? MAX_WINDOW : (load * TARGET_MILLIS) / Math.max(millis, 1);
    this.window = Math.max(MIN_WINDOW, Math.min((this.window + fitting) / 2, this.window * 1.5, MAX_WINDOW));
  }

  private count(costs: ReadonlyMap<string, number>, sign: 1 | -1): void {
    for (const [sender, cost] of costs) {
      const total = (this.costs.get(sender) ?? 0) + sign * cost;
      if (total > 0) this.costs.set(sender, total);
      else this.costs.delete(sender);
    }
  }
}
