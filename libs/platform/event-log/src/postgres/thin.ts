import type { SealedEvent, Shrinking } from '../event-log.port';
import { charactersOf } from '../limits';
import { packBody } from '../packing';
import { findPrimary } from './find-primary';
import type { PostgresUrl } from './postgres-url';
import { bytesLiteral, hashLiteral, nameLiteral } from './rows';

/** Rewriting the table stops every reader and writer. Up to this much, that is over before they would notice. */
const QUICK_CHARACTERS = 200_000_000;
const QUICK_ROWS = 50_000;
/** The log's two and this one. With no more, the platform is stopped. */
const OWN_SESSIONS = 3;

/** One message, and so one transaction. */
export function thinStatement(stubs: readonly SealedEvent[]): string {
  return stubs
    .map(
      (stub) => `WITH stub AS (
        UPDATE kulkutie.events SET type = ${nameLiteral(stub.type)}, body = ${bytesLiteral(packBody(stub))},
          characters = ${charactersOf(stub)}, original = NULL, text = NULL
        WHERE stream = ${nameLiteral(stub.stream)} AND revision = ${Number(stub.revision)} AND hash = ${hashLiteral(stub.hash)}
        RETURNING stream, revision
      ) DELETE FROM kulkutie.events e USING stub WHERE e.stream = stub.stream AND e.revision < stub.revision`,
    )
    .join(';');
}

/** On a connection of its own, which has no deadline. */
export async function shrinkTable(url: PostgresUrl): Promise<Shrinking> {
  const { link } = await findPrimary(url);
  const valueOf = async (text: string): Promise<unknown> =>
    (await link.client.query<unknown[]>({ text, rowMode: 'array' })).rows[0]?.[0];
  const bytes = async (): Promise<number> =>
    Number(await valueOf("SELECT pg_total_relation_size('kulkutie.events')"));
  try {
    const bytesBefore = await bytes();
    const isQuick = await valueOf(
      `SELECT count(*) < ${QUICK_ROWS} AND sum(characters) < ${QUICK_CHARACTERS} OR ${OWN_SESSIONS} >=
         (SELECT count(usename) FROM pg_stat_activity WHERE datname = current_database())
       FROM (SELECT characters FROM kulkutie.events LIMIT ${QUICK_ROWS}) AS rows`,
    );
    // While it waits for its lock, as behind a backup, all others wait behind it.
    await valueOf("SET lock_timeout = '1s'");
    const isRewritten =
      isQuick &&
      (await valueOf('VACUUM FULL kulkutie.events').then(
        () => true,
        () => false,
      ));
    if (!isRewritten) await valueOf('VACUUM (SKIP_LOCKED) kulkutie.events');
    return { bytesBefore, bytesAfter: await bytes(), inUse: !isRewritten };
  } finally {
    link.close();
  }
}
