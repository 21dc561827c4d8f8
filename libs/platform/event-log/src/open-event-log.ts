import { UserError } from '@kulkutie/errors';
import type { EventLog } from './event-log.port';

export interface OpenOptions {
  /** Refuse to create a log in SQLite or PostgreSQL. An EventStoreDB server always has one. */
  readonly mustExist?: boolean;
}

/** Opens `sqlite:FILE`, `postgres://…`, `esdb://…` or `kurrentdb://…`. Only the adapter in use is loaded. */
export async function openEventLog(url: string, options: OpenOptions = {}): Promise<EventLog> {
  const file = /^sqlite:(?:\/\/)?(.+)$/is.exec(url)?.[1];
  if (file) {
    const { openSqliteLog } = await import('./sqlite/sqlite-log');
    return openSqliteLog(file, options.mustExist ?? false);
  }
  if (/^postgres(ql)?:\/\//i.test(url)) {
    const { PostgresLog } = await import('./postgres/postgres-log');
    return new PostgresLog(url, options.mustExist ?? false);
  }
  if (/^(esdb|kurrentdb)(\+discover)?:\/\//i.test(url)) {
    const { EsdbLog } = await import('./esdb/esdb-log');
    return new EsdbLog(url);
  }
  // The URL is left out, as it may hold a password.
  throw new UserError(
    '--log-url (KULKUTIE_LOG_URL) must be sqlite:FILE, postgres://…, esdb://… or kurrentdb://…',
  );
}
