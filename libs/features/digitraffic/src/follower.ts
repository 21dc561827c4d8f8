import { backoff } from '@kulkutie/basics';
import { messageOf } from '@kulkutie/errors';
import type { Peer } from './peer';
import type { Clock, PlaceStore, PollPorts, Source } from './ports';

const FIRST_RETRY_MILLIS = 2000;
const LAST_RETRY_MILLIS = 60_000;
/** A poll that is this much overdue is behind. */
const SLACK_MILLIS = 30_000;
const SILENCE_MILLIS = 15 * 60_000;

export interface FollowerPorts {
  readonly peer: Peer;
  readonly store: PlaceStore;
  readonly send: PollPorts['send'];
  readonly clock: Clock;
}

/** Follows one feed. Its place moves only after what came before it is queued. */
export class Follower {
  private failure?: string;
  private catchingUp = false;
  /** When it should next be level with Digitraffic. */
  private dueAt: number;
  private newsAt: number;

  constructor(
    readonly source: Source,
    private readonly ports: FollowerPorts,
  ) {
    this.dueAt = this.newsAt = ports.clock.now();
  }

  get lagSeconds(): number {
    return Math.max(0, this.ports.clock.now() - this.dueAt) / 1000;
  }

  /** What an operator should know, with its cause. */
  get trouble(): string | undefined {
    const { name, live } = this.source;
    const behind = `connector is ${Math.round(this.lagSeconds)} s behind Digitraffic's ${name}`;
    if (this.failure) return `${behind}: ${this.failure}`;
    if (this.lagSeconds * 1000 > SLACK_MILLIS) {
      return `${behind}: ${this.catchingUp ? 'it is catching up' : 'it waits for an answer, for the rate limit or for the platform'}`;
    }
    if (!live || this.ports.clock.now() - this.newsAt < SILENCE_MILLIS) return undefined;
    return `connector has had no new ${name} from Digitraffic since ${new Date(this.newsAt).toISOString()}`;
  }

  async run(signal: AbortSignal): Promise<void> {
    const { clock } = this.ports;
    const { everyMillis, optional } = this.source;
    for (let failures = 0; !signal.aborted;) {
      try {
        this.catchingUp = await this.poll(signal);
        [this.failure, failures] = [undefined, 0];
        if (this.catchingUp) continue;
        this.dueAt = clock.now() + everyMillis;
        await clock.pause(everyMillis, signal);
      } catch (error) {
        this.failure = messageOf(error);
        const longest = optional ? everyMillis : LAST_RETRY_MILLIS;
        const first = this.source.live ? everyMillis : FIRST_RETRY_MILLIS;
        await clock.pause(backoff(++failures, first, longest), signal);
      }
    }
  }

  /** Tells whether more is waiting. */
  async poll(signal: AbortSignal): Promise<boolean> {
    const { peer, store, send, clock } = this.ports;
    const { live, optional } = this.source;
    const saved = await store.get();
    // Another server's versions mean nothing here.
    const before = saved?.url === peer.url ? saved.place : undefined;
    const { place, more = false } = await this.source.poll(
      {
        now: clock.now(),
        get: (path) => peer.get(path, live ? 'live' : optional ? 'load' : 'other', signal),
        send: async (kind, messages) => {
          if (!Array.isArray(messages) || messages.length > 0) await send(kind, messages);
        },
      },
      before,
    );
    if (JSON.stringify(place) !== JSON.stringify(before)) {
      await store.set({ url: peer.url, place });
      this.newsAt = clock.now();
    }
    return more;
  }
}
