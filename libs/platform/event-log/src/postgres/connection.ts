import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import { LogUnreachable, RevisionConflict } from '../event-log.port';
import { findPrimary, nameOf, type Primary } from './find-primary';
import { Link, type Row } from './link';
import type { PostgresUrl } from './postgres-url';
import { unescapeName } from './rows';
import { CHANNEL, CONFLICT, FOR_READS, prepareLog } from './schema';

/** After these, or after this long, the caller hears that the log is down. */
const RETRY_DELAYS_MS = [0, 100, 400, 1000];
const PATIENCE_MS = 6000;
const LOCK_TIMED_OUT = '55P03';
/** With no sign of a commit for this long, the server may be dead, or no longer the primary. */
export const QUIET_MS = 3000;

/** Reads have a link of their own, so that they do not wait behind a commit. */
interface Session {
  readonly reads: Link;
  readonly writes: Link;
  readonly timeline: Primary['timeline'];
  readonly format: number;
  listens?: true;
}

/** The way to whichever host is the primary. Emits `change` when there may be something new to read. */
export class Connection extends EventEmitter<{ change: [] }> {
  closed = false;
  private session: Promise<Session> | undefined;
  private readonly quiet = setInterval(() => void this.leaveIfReplaced(), QUIET_MS).unref();

  constructor(
    private readonly url: PostgresUrl,
    private readonly mustExist: boolean,
  ) {
    super();
    this.setMaxListeners(0);
  }

  read<T extends Row>(textFor: (format: number) => string, values?: unknown[]): Promise<T[]> {
    return this.retrying(({ reads, format }) => reads.query<T>(textFor(format), values));
  }

  /** It must be harmless to repeat. */
  async write(text: string): Promise<void> {
    await this.retrying(({ writes }) => writes.query(text));
    this.quiet.refresh();
  }

  /** On a link of its own and with no deadline, for a statement that may take hours. */
  async maintain(text: string): Promise<void> {
    await this.retrying(async ({ writes }) => {
      const link = await Link.open(this.url, writes.host);
      try {
        await link.query("SET lock_timeout = '2s'");
        await link.client.query(text);
      } finally {
        link.close();
      }
    });
  }

  /** Has commits emit `change`, until the session is lost, which emits one too. */
  listen(): Promise<void> {
    return this.retrying(async (session) => {
      if (!session.listens) await session.reads.query(`LISTEN ${CHANNEL}`);
      session.listens = true;
    });
  }

  close(): void {
    this.closed = true;
    clearInterval(this.quiet);
    this.drop(this.session);
  }

  /** A primary that has been replaced still answers reads, with nothing new, for ever. */
  private async leaveIfReplaced(): Promise<void> {
    const current = this.session;
    const session = await current?.catch(() => undefined);
    if (!session) return;
    const others = this.url.hosts.filter((host) => host !== session.reads.host);
    const rival = await findPrimary(this.url, others).catch(() => undefined);
    rival?.link.close();
    if (rival && rival.timeline > session.timeline) this.drop(current);
  }

  private async retrying<T>(call: (session: Session) => Promise<T>): Promise<T> {
    const startedAt = performance.now();
    for (let attempt = 0; ; attempt++) {
      if (this.closed) throw new LogUnreachable('the event log is closed');
      const session = (this.session ??= this.open());
      try {
        return await call(await session);
      } catch (error) {
        if (codeOf(error) === CONFLICT) throw new RevisionConflict(unescapeName(messageOf(error)));
        this.drop(session);
        if (error instanceof UserError) throw error;
        const where = `the event log at ${this.url.hosts.map(nameOf).join()}`;
        if (!isPassing(error)) throw new UserError(`${where} refuses: ${causeOf(error)}`, { cause: error });
        const delay = RETRY_DELAYS_MS[attempt];
        if (delay === undefined || performance.now() - startedAt > PATIENCE_MS) {
          throw new LogUnreachable(`cannot reach ${where}: ${causeOf(error)}`);
        }
        await sleep(delay);
      }
    }
  }

  private open(): Promise<Session> {
    const opening: Promise<Session> = findPrimary(this.url).then(async ({ link: reads, timeline }) => {
      let writes: Link | undefined;
      let format: number;
      try {
        writes = await Link.open(this.url, reads.host);
        [, format] = await Promise.all([reads.query(FOR_READS), prepareLog(writes, this.mustExist)]);
      } catch (error) {
        reads.close();
        writes?.close();
        throw error;
      }
      reads.client.on('notification', () => {
        this.quiet.refresh();
        this.emit('change');
      });
      for (const { client } of [reads, writes]) client.on('error', () => this.drop(opening));
      return { reads, writes, timeline, format };
    });
    return opening;
  }

  private drop(session: Promise<Session> | undefined): void {
    if (session !== this.session) return;
    this.session = undefined;
    session?.then(
      ({ reads, writes }) => [reads, writes].forEach((link) => link.close()),
      () => undefined,
    );
    this.emit('change');
  }
}

/** A lost connection, or the SQLSTATE of one, of a standby, of a shutdown, of too many clients or of a lock held. */
function isPassing(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.every(isPassing);
  return !(error instanceof pg.DatabaseError) || /^(08|25006|40|53300|55P03|57)/.test(error.code ?? '');
}

function causeOf(error: unknown): string {
  return codeOf(error) === LOCK_TIMED_OUT
    ? 'another write does not finish, as when the primary waits for a synchronous standby that is down'
    : messageOf(error);
}
