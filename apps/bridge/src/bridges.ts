import { setMaxListeners } from 'node:events';
import { Inject, Injectable } from '@nestjs/common';
import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { backoff } from '@kulkutie/basics';
import { type KulkutieEvent, type Missed, subscribe } from '@kulkutie/client';
import { jetStreams, STATE_DUE } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { kindOfType } from '@kulkutie/kinds';
import { withoutFreeText } from '@kulkutie/routing-rules';
import { WorkLoop, Health, JSM, LOGGER, type Logger, NATS, pause, Term } from '@kulkutie/runtime';
import type { Bridge } from './bridges-file';
import { CallState } from './call-state';
import { openMqtt } from './mqtt';
import { AskedToWait, NoAnswer, type Session } from './peer';
import { openWebhook } from './webhook';

export const BRIDGES = Symbol('Bridges');

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

const durableOf = ({ name }: Bridge): string => `bridge-${name}`;

/** Each bridge is a durable subscriber of its own, so one that fails keeps its place and holds up no other. */
@Injectable()
export class Bridges extends WorkLoop {
  constructor(
    @Inject(BRIDGES) private readonly bridges: readonly Bridge[],
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
    @Inject(CallState) private readonly state: CallState,
  ) {
    super();
  }

  async run(): Promise<void> {
    this.term.working();
    await Promise.all(this.bridges.map((bridge) => this.keepUp(bridge)));
  }

  private async keepUp(bridge: Bridge): Promise<void> {
    const cause = `bridge:${bridge.name}`;
    let failures = 0;
    const succeeded = (): void => {
      failures = 0;
      this.health.setProblem(cause);
    };
    // Each session gets an unfinished state from its start, which a peer with a rate limit would never get past.
    const stateSent = new Set<string>();
    while (!this.term.signal.aborted) {
      const error = await this.serve(bridge, succeeded, stateSent);
      const asked = error instanceof AskedToWait ? error.millis : 0;
      // A connection that is dropped and made again at once is no problem.
      const isProblem = ++failures > 2 || error instanceof NoAnswer || asked > LONGEST_PAUSE_MS;
      let left = Math.max(asked, backoff(failures, FIRST_PAUSE_MS, LONGEST_PAUSE_MS));
      for (; left > 0 && !this.term.signal.aborted; left -= LONGEST_PAUSE_MS) {
        if (isProblem) this.health.setProblem(cause, await this.problemOf(bridge, error));
        await pause(Math.min(left, LONGEST_PAUSE_MS), this.term.signal);
      }
    }
  }

  /** The peer cannot be told what it has lost, so the operator is. */
  private noteMissed({ name }: Bridge, message: string): void {
    const { tally } = this.health;
    const about = `bridge ${name} may have missed events`;
    this.logger.warn({ bridge: name }, message);
    tally.notes = [
      ...tally.notes.filter((note) => !note.startsWith(about)),
      `${about} before ${new Date().toISOString()}: ${message}`,
    ];
  }

  private async problemOf(bridge: Bridge, error: unknown): Promise<string> {
    const waiting = await this.waiting(bridge).catch(() => 'an unknown number');
    const { protocol, host } = bridge.url;
    return `bridge ${bridge.name} cannot deliver to ${protocol}//${host}: ${messageOf(error)}; events waiting: ${waiting}`;
  }

  /** One session. Resolves with what ended it. */
  private async serve(bridge: Bridge, succeeded: () => void, stateSent: Set<string>): Promise<unknown> {
    const ending = new AbortController();
    const session: Session = { signal: ending.signal, fail: (error) => ending.abort(error) };
    const ended = new Promise((resolve) => ending.signal.addEventListener('abort', resolve));
    setMaxListeners(0, ending.signal);
    this.term.signal.addEventListener('abort', session.fail, { signal: ending.signal });
    try {
      // The subscription does not wait for this, so that events are kept and counted for a peer that has never answered.
      const opened = Promise.resolve().then(() =>
        bridge.kind === 'mqtt' ? openMqtt(bridge, session, this.state) : openWebhook(bridge, session),
      );
      opened.catch(session.fail);
      const options = {
        durable: durableOf(bridge),
        from: bridge.from,
        onError: session.fail,
        onMissed: ({ message }: Missed) => this.noteMissed(bridge, message),
      };
      const subscriber = await subscribe(
        this.nats,
        bridge.destination,
        options,
        async (event, subject, isState) => {
          if (isState && stateSent.has(event.id)) return;
          const deliver = await opened;
          await deliver(bridge.freeText ? event : withheld(event), subject);
          if (isState) stateSent.add(event.id);
          this.health.tally.handled++;
          succeeded();
        },
      );
      subscriber.closed.then(() => session.fail(new Error('its subscription ended')), session.fail);
      opened
        .then(async () => {
          while (!ending.signal.aborted && (await this.isStateDue(bridge)))
            await pause(FIRST_PAUSE_MS, ending.signal);
          if ((await this.waiting(bridge)) === 0 && !ending.signal.aborted) succeeded();
        })
        .catch(session.fail);
      await ended;
      await subscriber.stop();
    } catch (error) {
      session.fail(error);
    }
    return ending.signal.reason;
  }

  /** Its consumer is away for a moment while it is moved past the state. */
  private isStateDue(bridge: Bridge): Promise<boolean> {
    return this.jsm.consumers.info(jetStreams.out(bridge.destination), durableOf(bridge)).then(
      ({ config }) => bridge.from === 'state' && config.metadata?.[STATE_DUE] === 'due',
      () => true,
    );
  }

  private async waiting(bridge: Bridge): Promise<number> {
    const info = await this.jsm.consumers.info(jetStreams.out(bridge.destination), durableOf(bridge));
    return info.num_pending + info.num_ack_pending;
  }
}

function withheld(event: KulkutieEvent): KulkutieEvent {
  const kind = kindOfType(event.type);
  // A newer platform's kind may have text that this program does not know of.
  if (!kind) throw new Error(`it does not know the type ${event.type}; upgrade bridge`);
  return { ...event, data: withoutFreeText(kind, event.data) } as KulkutieEvent;
}
