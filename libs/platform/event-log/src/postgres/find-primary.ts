import { messageOf } from '@kulkutie/errors';
import { Link } from './link';
import type { Host, PostgresUrl } from './postgres-url';

/** Each promotion starts a higher timeline, and a WAL file's name begins with it. A standby gives null. */
const TIMELINE = `SELECT CASE WHEN NOT pg_is_in_recovery() THEN left(pg_walfile_name(pg_current_wal_lsn()), 8) END`;

/** Once one primary has answered, a host that is silent for this long more is taken to be down. */
const GRACE_MS = 1000;

export interface Primary {
  readonly link: Link;
  /** Sorts as text. */
  readonly timeline: string;
}

export const nameOf = ({ host, port }: Host): string => `${host}:${port}`;

async function ask(url: PostgresUrl, host: Host): Promise<Primary> {
  const link = await Link.open(url, host);
  try {
    const timeline = (await link.query<[string | null]>(TIMELINE))[0]?.[0];
    if (!timeline) throw new Error('it is a standby');
    return { link, timeline };
  } catch (error) {
    link.close();
    throw error;
  }
}

/**
 * Asks every host, as a primary that has been replaced may not know it. The one promoted last wins.
 * @throws AggregateError with each host's answer, if none is a primary.
 */
export async function findPrimary(url: PostgresUrl, hosts = url.hosts): Promise<Primary> {
  const failures: unknown[] = [];
  const primaries: Primary[] = [];
  let isOver = false;
  let grace: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    const asking = hosts.map((host, index) =>
      ask(url, host).then(
        (primary) => {
          if (isOver) return primary.link.close();
          primaries.push(primary);
          grace ??= setTimeout(resolve, GRACE_MS);
        },
        (error: unknown) => (failures[index] = error),
      ),
    );
    void Promise.all(asking).then(resolve);
  });
  isOver = true;
  clearTimeout(grace);
  const [newest, ...replaced] = primaries.sort((a, b) => parseInt(b.timeline, 16) - parseInt(a.timeline, 16));
  for (const { link } of replaced) link.close();
  if (newest) return newest;
  const causes = hosts.map((host, index) => {
    const failure = failures[index];
    // Node tries each address of a name, and gathers the refusals under no message.
    return `${nameOf(host)}: ${messageOf(failure instanceof AggregateError ? failure.errors[0] : failure)}`;
  });
  throw new AggregateError(failures, `no primary answers (${causes.join('; ')})`);
}
