import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import { type InputKind, Sender, sendInput } from '@kulkutie/client';
import { CONNECTOR_SENDER } from '@kulkutie/contracts';
import { type Clock, Follower, Peer, type Source, sourcesOf } from '@kulkutie/digitraffic';
import { KvEntry, openBucket } from '@kulkutie/nats';
import { type WorkLoop, Health, JSM, NATS, pause, SETTINGS, Term } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';

export const CLOCK: Clock = { now: Date.now, pause };
const WATCH_MILLIS = 250;

const causeOf = ({ name }: Source): string => `digitraffic:${name}`;

/** Follows each of Digitraffic's feeds on its own, and sends what comes as any adapter would. */
@Injectable()
export class ConnectorLoop implements WorkLoop {
  private readonly sender: Sender;
  private readonly lastRejections = new Map<InputKind, string>();

  constructor(
    @Inject(NATS) nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
    @Inject(Peer) private readonly peer: Peer,
  ) {
    this.sender = new Sender(nats, CONNECTOR_SENDER);
  }

  async run(): Promise<void> {
    const { health, term, peer } = this;
    const bucket = await term.track(openBucket(this.jsm, this.settings, 'checkpoints'));
    const followers = sourcesOf(this.settings.digitrafficFeeds).map(
      (source) =>
        new Follower(source, {
          peer,
          clock: CLOCK,
          store: new KvEntry(bucket, `connector-${source.name.replaceAll(' ', '-')}`),
          send: (kind, messages) => this.send(kind, messages),
        }),
    );
    term.working();
    const watch = setInterval(() => this.report(followers), WATCH_MILLIS);
    await Promise.all(followers.map((follower) => follower.run(term.signal)));
    clearInterval(watch);
    for (const { source } of followers) health.setProblem(causeOf(source));
    this.sender.close();
  }

  private async send(kind: InputKind, messages: unknown): Promise<void> {
    const input = Buffer.from(JSON.stringify(messages));
    for await (const { results, unanswered } of sendInput(this.sender, kind, input, this.term)) {
      this.health.tally.handled += results.length + unanswered;
      const error = results.findLast(({ status }) => status === 'rejected')?.errors[0];
      if (!error) continue;
      const when = new Date().toISOString();
      this.lastRejections.set(kind, `Digitraffic's ${kind} was last rejected at ${when}: ${error.message}`);
    }
  }

  private report(followers: readonly Follower[]): void {
    const { tally } = this.health;
    tally.notes = [...this.lastRejections.values()];
    tally.lagSeconds = 0;
    for (const { source, trouble, lagSeconds } of followers) {
      if (source.optional) {
        if (trouble) tally.notes.push(trouble);
      } else {
        this.health.setProblem(causeOf(source), trouble);
        // Screens go stale by this, so it is of trains and routes alone.
        if (source.live) tally.lagSeconds = Math.max(tally.lagSeconds, lagSeconds);
      }
    }
  }
}
