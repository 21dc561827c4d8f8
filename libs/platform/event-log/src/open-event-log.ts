import { UserError } from '@kulkutie/errors';
import type { EventLog } from './event-log.port';

export interface OpenOptions {
  /** Refuse to create a SQLite log. An EventStoreDB server always has one. */
  readonly mustExist?: boolean;
}

/** Opens `sqlite:FILE`, `esdb://…` or `esdb+discover://…`. Only the adapter in use is loaded. */
export async function openEventLog(url: string, options: OpenOptions = {}): Promise<EventLog> {
  const file = /^sqlite:(?:\/\/)?(.+)$/is.exec(url)?.[1];
  if (file) {
    const { openSqliteLog } = await import('./sqlite/sqlite-log');
    return openSqliteLog(file, options.mustExist ?? false);
  }
  if (/^esdb(\+discover)?:\/\//i.test(url)) {
    const { EsdbLog } = await import('./esdb/esdb-log');
    return new EsdbLog(url);
  }
  // The URL is left out, as it may hold a password.
  throw new UserError('--log-url (KULKUTIE_LOG_URL) must be sqlite:FILE, esdb://… or esdb+discover://…');
}
