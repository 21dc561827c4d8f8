import { UserError } from '@kulkutie/errors';
import { logUrlOf, type Settings, sqliteFileOf } from '@kulkutie/settings';
import type { EventLog, OpenOptions } from './event-log.port';
import type { Compaction, OnCompacted } from './sqlite/compact';

/** The log that the settings name. */
export async function openLogOf(settings: Settings, options: OpenOptions = {}): Promise<EventLog> {
  return openEventLog(logUrlOf(settings), { ...options, network: settings });
}

/** Opens `sqlite:FILE`, `postgres://…`, `esdb://…` or `kurrentdb://…`. Only the adapter in use is loaded. */
export async function openEventLog(url: string, options: OpenOptions = {}): Promise<EventLog> {
  const file = sqliteFileOf(url);
  if (file) {
    const { openSqliteLog } = await import('./sqlite/sqlite-log');
    return openSqliteLog(file, options);
  }
  if (/^postgres(ql)?:\/\//i.test(url)) {
    const { PostgresLog } = await import('./postgres/postgres-log');
    return new PostgresLog(url, options);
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

/** Packs a SQLite log's plain rows. Other stores have none. */
export async function compactEventLog(url: string, onProgress?: OnCompacted): Promise<Compaction> {
  const file = sqliteFileOf(url);
  if (!file) throw new UserError('only a SQLite log can be compacted; --log-url names another store');
  const { compactLogFile } = await import('./sqlite/compact');
  return compactLogFile(file, onProgress);
}
