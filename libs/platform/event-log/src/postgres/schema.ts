import { UserError } from '@kulkutie/errors';
import { LOG_FORMAT } from '../event-log.port';
import { nameOf } from './find-primary';
import type { Link } from './link';

export const CHANNEL = 'kulkutie';
/** The SQLSTATE of a revision conflict. Its message is the stream. */
export const CONFLICT = 'KU001';

const EXISTS = `SELECT FROM pg_tables WHERE schemaname = 'kulkutie' AND tablename = 'head'`;

/** As format 2 had them. A new log is upgraded like an old one. */
const TABLES = `
  CREATE TABLE kulkutie.head (format integer NOT NULL, position bigint NOT NULL, recorded bigint NOT NULL);
  INSERT INTO kulkutie.head VALUES (2, 0, 0);
  CREATE TABLE kulkutie.events (
    position   bigint  PRIMARY KEY,
    recorded   bigint  NOT NULL,
    revision   bigint  NOT NULL,
    characters integer NOT NULL,
    imported   boolean NOT NULL,
    stream     text    COLLATE "C" NOT NULL,
    type       text    NOT NULL,
    hash       bytea   NOT NULL,
    body       bytea   NOT NULL,
    UNIQUE (stream, revision)
  );
  ALTER TABLE kulkutie.events ALTER body SET STORAGE EXTERNAL;`;

/**
 * A sequence would give out a position before the commit, and a follower could pass an event that commits late.
 * Positions come from the row `head` instead, whose lock is held until the commit is visible.
 * That row is written even for a repeat, so that the answer waits until the standby has the first try too.
 * An event that is not imported comes with `recorded` 0 to take the time of the one before it, or null for now.
 */
const APPEND = `
  CREATE FUNCTION kulkutie.append(proposed kulkutie.events[], previous bytea[]) RETURNS void LANGUAGE plpgsql AS $append$
  DECLARE
    latest kulkutie.head;
    event kulkutie.events;
    clock bigint;
    n integer := 0;
  BEGIN
    SELECT * INTO STRICT latest FROM kulkutie.head FOR UPDATE;
    clock := floor(extract(epoch FROM clock_timestamp()) * 1000);
    FOREACH event IN ARRAY proposed LOOP
      n := n + 1;
      IF event.position IS NULL AND (CASE WHEN event.revision = 0
        THEN (SELECT min(revision) FROM kulkutie.events WHERE stream = event.stream) > 0 ELSE NOT EXISTS (
        SELECT FROM kulkutie.events WHERE stream = event.stream AND revision = event.revision - 1
          AND hash = coalesce(previous[n], hash)
      ) END) THEN RAISE SQLSTATE '${CONFLICT}' USING MESSAGE = event.stream; END IF;
      event.position := coalesce(event.position, latest.position + 1);
      IF NOT event.imported THEN event.recorded := greatest(latest.recorded, coalesce(event.recorded, clock)); END IF;
      INSERT INTO kulkutie.events VALUES (event.*) ON CONFLICT (stream, revision) DO NOTHING;
      IF FOUND THEN
        latest.position := event.position;
        latest.recorded := event.recorded;
      ELSIF event.hash <> (SELECT hash FROM kulkutie.events WHERE stream = event.stream AND revision = event.revision) THEN
        RAISE SQLSTATE '${CONFLICT}' USING MESSAGE = event.stream;
      END IF;
    END LOOP;
    UPDATE kulkutie.head SET position = latest.position, recorded = latest.recorded;
    NOTIFY ${CHANNEL};
  END $append$;`;

/** No row is rewritten. Dropping the function stops the writes of an earlier version that is still running. */
const UPGRADE = `
  UPDATE kulkutie.head SET format = ${LOG_FORMAT};
  DROP FUNCTION IF EXISTS kulkutie.append(kulkutie.events[]);
  ALTER TABLE kulkutie.events ADD original bytea, ADD text bytea;
  ALTER TABLE kulkutie.events ALTER original SET STORAGE EXTERNAL, ALTER text SET STORAGE EXTERNAL;
  -- Statistics quote values, out of an erasure's reach.
  ALTER TABLE kulkutie.events ALTER original SET STATISTICS 0, ALTER text SET STATISTICS 0;
  ${APPEND}`;

/** Services start together, and another may have got here first. A schema made for us needs no right to make one. */
const CREATE_OR_UPGRADE = `
  DO $create$ BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('kulkutie'));
    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'kulkutie') THEN CREATE SCHEMA kulkutie; END IF;
    IF NOT EXISTS (${EXISTS}) THEN ${TABLES} END IF;
    IF EXISTS (SELECT FROM kulkutie.head WHERE format < ${LOG_FORMAT}) THEN ${UPGRADE} END IF;
  END $create$`;

/** Each statement is planned once. A plan made while the log was empty must still follow an index in its order later. */
export const FOR_READS = `
  SET plan_cache_mode = force_generic_plan;
  SET enable_seqscan = off;
  SET enable_bitmapscan = off;
  SET jit = off`;

/** Whatever the server's defaults are. */
const SETTINGS = `
  SET default_transaction_isolation = 'read committed';
  SET synchronous_commit = on;
  SET lock_timeout = '3s';
  ${FOR_READS}`;

/** Readies a new session, and gives the log's format. Those who only read, and so need the log to exist, write nothing. */
export async function prepareLog(link: Link, mustExist: boolean): Promise<number> {
  const where = nameOf(link.host);
  if ((await link.query(`${SETTINGS}; ${EXISTS}`)).length === 0) {
    if (mustExist) throw new UserError(`there is no event log in that database at ${where}; check --log-url`);
    const [[encoding] = []] = await link.query<[string]>('SHOW server_encoding');
    if (encoding !== 'UTF8') {
      throw new UserError(
        `the database at ${where} has the encoding ${encoding}, and the event log needs UTF8`,
      );
    }
    await link.query(CREATE_OR_UPGRADE);
  }
  // After a crash a primary shows commits that its standby lacks. This write waits until the standby has them.
  const [[format = 0] = []] = await link.query<[number]>(
    mustExist
      ? 'SELECT format FROM kulkutie.head'
      : 'UPDATE kulkutie.head SET format = format RETURNING format',
  );
  if (format > LOG_FORMAT) {
    throw new UserError(
      `the event log at ${where} has format ${format}, and this version reads up to ${LOG_FORMAT}; upgrade Kulkutie`,
    );
  }
  if (mustExist || format === LOG_FORMAT) return format;
  await link.query(CREATE_OR_UPGRADE);
  return LOG_FORMAT;
}
