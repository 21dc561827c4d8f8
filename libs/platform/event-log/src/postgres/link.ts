import pg, { type QueryResult } from 'pg';
import { codeOf, messageOf } from '@kulkutie/errors';
import { PLAIN_NETWORK_HINT } from '@kulkutie/settings';
import type { Host, PostgresUrl } from './postgres-url';

/** A server that is frozen or cut off says nothing, so it has this long for each next answer. */
const DEADLINE_MS = 4000;

export type Row = unknown[];

/** One connection to one server. Queries go without waiting for each other, so many reads cost one round trip. */
export class Link {
  private unanswered = 0;
  private deadline: NodeJS.Timeout | undefined;
  private readonly statements = new Map<string, string>();
  private unreplicated = false;

  private constructor(
    readonly host: Host,
    readonly client: pg.Client,
  ) {}

  static async open(url: PostgresUrl, host: Host, ssl = host.ssl): Promise<Link> {
    const link = new Link(host, new pg.Client({ ...url.config, ...host, ssl, pipeline: true }));
    // Each query hears of it too.
    link.client.on('error', () => undefined);
    // When the wait for the standby is cancelled, the server warns and then reports success.
    link.client.on('notice', ({ routine }) => (link.unreplicated ||= routine === 'SyncRepWaitForLSN'));
    try {
      await link.client.connect();
      return link;
    } catch (error) {
      link.close();
      const hasNoTls = /does not support SSL/.test(messageOf(error));
      if (hasNoTls && host.mayBePlain) return Link.open(url, host, false);
      if (hasNoTls)
        throw new Error(
          `${messageOf(error)}; turn its ssl on, or use sslmode=prefer and, ${PLAIN_NETWORK_HINT}`,
          { cause: error },
        );
      if (!/CERT|SIGNATURE/.test(codeOf(error))) throw error;
      throw new Error(
        `${messageOf(error)}; use a name that its certificate has, and give its authority in sslrootcert`,
        { cause: error },
      );
    }
  }

  /** With no values it goes as one message, which may hold several statements. Gives the last one's rows. */
  async query<T extends Row>(text: string, values?: unknown[]): Promise<T[]> {
    // Planning a read costs more than running it.
    if (values && !this.statements.has(text)) this.statements.set(text, `read${this.statements.size}`);
    const name = values && this.statements.get(text);
    if (this.unanswered++ === 0) {
      this.deadline = setTimeout(() => {
        this.close(
          new Error(`no answer in ${DEADLINE_MS / 1000} s, from the server or its synchronous standby`),
        );
      }, DEADLINE_MS);
    }
    try {
      const results: QueryResult<T> = await this.client.query<T>({ name, text, values, rowMode: 'array' });
      if (this.unreplicated) throw new Error('the synchronous standby has not confirmed a write');
      return [results].flat().at(-1)?.rows ?? [];
    } finally {
      if (--this.unanswered === 0) clearTimeout(this.deadline);
      else this.deadline?.refresh();
    }
  }

  /** At once, as a polite end would wait for a server that may never answer. */
  close(cause?: Error): void {
    if (!cause) void this.client.end();
    this.client.connection.stream.destroy(cause);
  }
}
