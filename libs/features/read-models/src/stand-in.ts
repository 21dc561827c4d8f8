import type { Judgement } from '@kulkutie/calls';
import type { EventLog } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { openIfUsable } from './catch-up';
import { fileEvent } from './filing';
import { type ModelFile, SCHEMA } from './model-file';
import { ModelFolder } from './model-folder';
import { readEvent } from './read-event';
import { stateToKeep } from './run-index';
import { takeTurn } from './turns';
import type { EventRow } from './view';

/** The MODEL_VERSION of the last release. */
const RELEASED_VERSION = 1;

/** None of these rewrites a row, so they take no time in a file of any size. */
const NEW_COLUMNS = `
  ALTER TABLE events ADD replaces INTEGER;
  ALTER TABLE events ADD sender TEXT;
  ALTER TABLE events ADD delay INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE events ADD recorded INTEGER AS (time + delay);
  ALTER TABLE marks ADD delay INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE marks ADD recorded INTEGER AS (time + delay);
  ALTER TABLE stops ADD passengers INTEGER DEFAULT 1;
  ALTER TABLE notifications ADD voided_by INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE faults ADD recorded INTEGER NOT NULL DEFAULT 0;`;

/** The stand-in knows the tracks of the runs from this long before its last event. */
const RECENT_MS = 2 * 24 * 3_600_000;

export interface StandIn {
  readonly file: ModelFile;
  /** Of runs that departed before this date, it cannot tell which tracks were shown. */
  readonly since: string;
  discard(): void;
}

/** The last release's read models, brought to today's shape, to answer and follow the log while new ones are built. */
export async function openStandIn(settings: Settings, log: EventLog): Promise<StandIn | undefined> {
  const folder = new ModelFolder(settings, settings.data, RELEASED_VERSION);
  const file = await openIfUsable(folder.current(), log);
  if (!file) return undefined;
  try {
    if (!file.checkpoint().complete) return void file.close();
    file.db
      .transaction(() => {
        if (!file.db.prepare("SELECT 1 FROM pragma_table_info('events') WHERE name = 'delay'").get())
          file.db.exec(NEW_COLUMNS);
        const tables = SCHEMA.split(';').filter((statement) => statement.includes('CREATE TABLE'));
        file.db.exec(tables.join(';').replaceAll('CREATE TABLE', 'CREATE TABLE IF NOT EXISTS'));
      })
      .immediate();
    return { file, since: await copyRecentJudgements(file, log), discard: () => folder.remove(file.path) };
  } catch (error) {
    file.close();
    throw error;
  }
}

/** That release did not keep them, and a run's tracks now come from them. */
async function copyRecentJudgements(file: ModelFile, log: EventLog): Promise<string> {
  const page = file.sql<EventRow>('SELECT * FROM events WHERE seq < ? ORDER BY seq DESC LIMIT 200');
  const copy = file.db.transaction((copies: unknown[][]) =>
    copies.forEach((values) =>
      file.sql('UPDATE events SET data = ?, happened = ? WHERE seq = ?').run(values),
    ),
  );
  const newest = file.sql<number>("SELECT max(time) FROM marks WHERE key = 'k/routeset'").pluck().get() ?? 0;
  const since = new Date(newest - RECENT_MS).toISOString().slice(0, 10);
  // A run's first route can be set the day before it departs.
  const oldest = Date.parse(since) - RECENT_MS / 2;
  for (
    let rows = page.all(Infinity);
    rows.some(({ time }) => time >= oldest);
    rows = page.all(rows.at(-1)?.seq)
  ) {
    const lacking = rows.filter(({ kind, data }) => kind === 'judgement' && data === null);
    const read = async (row: EventRow): Promise<unknown[]> => {
      const judgement = JSON.parse((await readEvent(log, row)).data) as Judgement;
      return [stateToKeep(judgement), fileEvent('judgement', judgement, row.time).happened, row.seq];
    };
    copy(await Promise.all(lacking.map(read)));
    await takeTurn();
  }
  return since;
}
