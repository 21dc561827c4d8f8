import { waitFor } from '@kulkutie/test-basics';
import { PostgresServer, postgresUrl, startPostgres } from './postgres-server';

/** A primary and a synchronous standby, with the steps that an operator or a cluster manager takes in a failover. */
export class PostgresPair {
  readonly servers: readonly PostgresServer[];

  private constructor(
    public primary: PostgresServer,
    public standby: PostgresServer,
  ) {
    this.servers = [primary, standby];
  }

  static async start(parent?: string): Promise<PostgresPair> {
    const pair = new PostgresPair(await startPostgres(parent), await PostgresServer.create(parent));
    await pair.renewStandby();
    return pair;
  }

  get url(): string {
    return postgresUrl(this.servers.map(({ address }) => address));
  }

  /** The standby goes on alone. The old primary is left as it is, until `renewStandby`. */
  async promote(): Promise<void> {
    [this.primary, this.standby] = [this.standby, this.primary];
    await this.primary.set('synchronous_standby_names', '');
    if (!(await this.primary.query('SELECT pg_promote()'))) throw new Error('the standby was not promoted');
  }

  /** Makes the other server a copy of the primary, and waits until no commit is acknowledged without it. */
  async renewStandby(): Promise<void> {
    const { primary, standby } = this;
    await standby.copy(primary);
    await standby.start();
    await primary.set('synchronous_standby_names', '*');
    await this.untilSynchronous();
  }

  async untilSynchronous(): Promise<void> {
    const isSynchronous = `SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'`;
    await waitFor(() => this.primary.query(isSynchronous), { what: 'a synchronous standby' });
    // Commits from before that moment did not wait for it.
    const written = String(await this.primary.query('SELECT pg_current_wal_flush_lsn()'));
    await waitFor(() => this.primary.query(`${isSynchronous} AND flush_lsn >= '${written}'`));
  }

  async stop(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
  }
}
