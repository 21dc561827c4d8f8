import { setTimeout as sleep } from 'node:timers/promises';
import {
  AccessDeniedError,
  type BaseOptions,
  CancelledError,
  DeadlineExceededError,
  EventStoreDBClient,
  isCommandError,
  NotLeaderError,
  TimeoutError,
  UnavailableError,
} from '@eventstore/db-client';
import { messageOf, UserError } from '@kulkutie/errors';
import { badUrl } from '../bad-url';
import { LogUnreachable } from '../event-log.port';
import type { EsdbUrl } from './esdb-url';

/** Long enough to find a new leader. After that the caller hears that the log is down. */
const RETRY_DELAYS_MS = [0, 100, 400, 1000];

/** What the client does not offer in public. The adapter's tests fail if a new version changes these. */
interface ClientInternals {
  supports: () => Promise<boolean>;
  getChannel: () => Promise<{ close(): void }>;
}

export class Connection {
  readonly deadlineMs: number;
  /** Reads too go to the leader, so that a writer sees what it has written. */
  readonly callOptions: BaseOptions;
  private client: EventStoreDBClient;

  constructor(private readonly url: EsdbUrl) {
    this.deadlineMs = url.deadlineMs;
    this.callOptions = { requiresLeader: true, credentials: url.credentials, deadline: url.deadlineMs };
    this.client = this.newClient();
  }

  /** One try. */
  async once<T>(call: (client: EventStoreDBClient) => Promise<T>): Promise<T> {
    const { client } = this;
    try {
      return await call(client);
    } catch (error) {
      // The client never looks for another node when its own is merely silent, or cut off from its peers.
      const isLost = error instanceof DeadlineExceededError || messageOf(error).includes('No leader info');
      if (isLost && client === this.client) this.replaceClient();
      if (!(error instanceof AccessDeniedError)) throw error;
      throw new UserError(
        `the event log at ${this.hosts} denied access; check the user and password in --log-url, and that the user may read $all`,
      );
    }
  }

  /** Tries again after a drop or a change of leader. The call must be harmless to repeat. */
  async retrying<T>(call: (client: EventStoreDBClient) => Promise<T>): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.once(call);
      } catch (error) {
        if (!isPassing(error)) throw error;
        const delay = RETRY_DELAYS_MS[attempt];
        if (delay === undefined || (error instanceof DeadlineExceededError && attempt > 0)) {
          throw new LogUnreachable(`cannot reach the event log at ${this.hosts}: ${messageOf(error)}`);
        }
        await sleep(delay);
      }
    }
  }

  private get hosts(): string {
    return this.url.address.replace(/\?.*/s, '');
  }

  private newClient(): EventStoreDBClient {
    let client: EventStoreDBClient;
    try {
      client = EventStoreDBClient.connectionString(this.url.address);
    } catch (error) {
      throw badUrl(messageOf(error));
    }
    // Keeps to the plain Append call. The client's BatchAppend waits for ever on a silent server, and
    // throws outside any promise when an answer comes after another connection has failed.
    (client as unknown as ClientInternals).supports = () => Promise.resolve(false);
    return client;
  }

  private replaceClient(): void {
    const old = this.client as unknown as ClientInternals;
    this.client = this.newClient();
    old.getChannel().then(
      (channel) => channel.close(),
      () => undefined,
    );
  }
}

/** Whether the same call may well succeed later. */
export function isPassing(error: unknown): boolean {
  const kinds = [UnavailableError, NotLeaderError, DeadlineExceededError, TimeoutError, CancelledError];
  if (kinds.some((kind) => error instanceof kind)) return true;
  // These have no class of their own: an election, a reset connection, and a cluster with no node that answers.
  const text = messageOf(error);
  return isCommandError(error as Error)
    ? /No leader info|RST_STREAM|ECONNRESET|EPIPE/.test(text)
    : text.startsWith('Failed to discover');
}
