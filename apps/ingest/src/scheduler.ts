import { type ReceivedItem, toJsonThatFits } from '@kulkutie/decoder';
import type { Backlog } from './backlog';
import { type InFlight, MAX_WINDOW } from './in-flight';
import type { SenderQueue } from './sender-queue';

const TURNS_IN_WINDOW = 3;
/** Even an empty item has to be checked and answered. */
const LEAST_COST = 1024;
/** A sender with less than this waiting has no backlog. */
const FEW_BYTES = 8 * 1024;
/** With no other sender heard for this long, the window is wider. One that then speaks waits as much longer, once. */
const ALONE_MILLIS = 3000;
const WIDER_ALONE = 3;

export interface Limits {
  isPaused(sender: string): boolean;
  /** Messages a second. */
  rateOf(sender: string): number | undefined;
}

export interface Turn {
  readonly item: ReceivedItem;
  readonly json: string;
  readonly cost: number;
}

/** Serves senders in turn, each within its share of the window, and within its rate. */
export class Scheduler {
  /** A token bucket for each sender with a rate. It holds a second's worth. */
  private readonly buckets = new Map<string, { tokens: number; at: number }>();
  private lastSender: string | undefined;
  private sharedAt = -Infinity;

  constructor(
    private readonly backlog: Backlog,
    private readonly inFlight: InFlight,
    private readonly limits: Limits,
  ) {}

  /** Takes some items of each sender that may go on. Those with the least on its way come first. */
  round(now: number): Turn[] {
    const flying = ({ sender }: SenderQueue): number => this.inFlight.costs.get(sender) ?? 0;
    const queues = [...this.backlog.queues.values()].filter(({ sender }) => !this.limits.isPaused(sender));
    for (const { sender } of queues) {
      if (sender !== (this.lastSender ?? sender)) this.sharedAt = now;
      this.lastSender = sender;
    }
    const window = this.inFlight.window * (now - this.sharedAt > ALONE_MILLIS ? WIDER_ALONE : 1);
    const share = Math.min(window, MAX_WINDOW) / queues.length;
    const turns: Turn[] = [];
    for (const queue of queues.sort((a, b) => flying(a) - flying(b))) {
      if (flying(queue) >= (queue.storedBytes < FEW_BYTES ? MAX_WINDOW : share)) continue;
      const bucket = this.bucketOf(queue.sender, now);
      for (let cost = 0, item; cost < share / TURNS_IN_WINDOW && bucket.tokens >= 1; bucket.tokens--) {
        if (!(item = this.backlog.take(queue))) break;
        const json = toJsonThatFits(item);
        const turn = { item, json, cost: Math.max(json.length, LEAST_COST) };
        turns.push(turn);
        cost += turn.cost;
      }
    }
    return turns;
  }

  private bucketOf(sender: string, now: number): { tokens: number } {
    const rate = this.limits.rateOf(sender);
    if (rate === undefined) return { tokens: Infinity };
    const { tokens, at } = this.buckets.get(sender) ?? { tokens: Infinity, at: now };
    const bucket = { tokens: Math.min(Math.max(rate, 1), tokens + ((now - at) * rate) / 1000), at: now };
    this.buckets.set(sender, bucket);
    return bucket;
  }
}
