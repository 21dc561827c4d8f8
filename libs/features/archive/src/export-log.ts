import { UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { bookmarkAt, bookmarkIn, type MarkedSeal } from './bookmark';
import { eventLine, headerLine, sealLine } from './export-format';
import { type Findings, LogCheck } from './log-check';
import { type Seal, TimesDigest } from './seal';
import { archivedPartOf, type CheckOptions, readChecked, recall, sizeOf } from './verify-log';

export interface ExportOptions extends CheckOptions {
  /** Leave out the events that this seal covers. Without a bookmark that fits the log, they are read to match it. */
  readonly after?: MarkedSeal;
  /** The seal of the backup that this export would replace. The log must hold all of that one. */
  readonly replaces?: Seal;
}

/** Hands the log's text to `write`, checking it on the way. A damaged log is written out too, as evidence. */
export async function exportLog(
  log: EventLog,
  write: (text: AsyncIterable<string>) => Promise<void>,
  { seal, after, replaces, known, onProgress }: ExportOptions = {},
): Promise<Findings & Pick<MarkedSeal, 'bookmark'>> {
  const archived = await archivedPartOf(log);
  const start = archived?.sealer.events ?? 0;
  if (after && after.events < start)
    throw new UserError(
      `the log is archived up to event ${start}, past the seal in --after; take a whole export`,
    );
  if (replaces && replaces.events < start)
    throw new UserError(
      'the file holds events that the log has archived, so it is not replaced; give a new name',
    );
  const isOlder = after && seal && seal.events < after.events;
  // The data folder has the bookmark of its last export, for those who give the bare seal.
  const from =
    after && !isOlder ? await bookmarkIn(log, after, after.bookmark ?? known?.seal?.bookmark) : undefined;
  const check = new LogCheck([seal, after, replaces], known, from);
  let bookmark = from;
  const times = new TimesDigest();
  async function* text(): AsyncIterable<string> {
    if (!from) check.begin(archived);
    yield headerLine(after, after ? undefined : archived);
    const size = await sizeOf(log, from?.position);
    for await (const batch of readChecked(log, check, from?.position)) {
      const last = batch.at(-1);
      if (last) bookmark = bookmarkAt(last, check.sealer);
      refuseOtherSeal();
      const { events } = check.sealer;
      const news = batch.slice(Math.max(0, (after?.events ?? 0) - (events - batch.length)));
      for (const event of news) times.add(event);
      if (news.length > 0)
        yield news.map((event) => eventLine(after ? { ...event, number: undefined } : event)).join('');
      onProgress?.(news.length > 0 ? 'exported' : 'checked', events, (events - (from?.events ?? 0)) / size);
    }
    if (from && known?.newest) await recall(log, check, known.newest.stream, known.newest.revision);
    // With no seal, the damage cannot pass for a backup even where the lines alone would not show it.
    if (!check.findings().damage) yield sealLine({ ...check.sealer.seal, bookmark }, times.hex());
    refuseOtherSeal();
  }
  function refuseOtherSeal(): void {
    if (after && check.broken === after)
      throw new UserError(`this log does not go on from the seal in --after: ${check.damage?.message}`);
    if (replaces && check.broken === replaces)
      throw new UserError(
        'the file holds events that this log lacks, so it is not replaced; check --data and --log-url, or give a new name',
      );
  }
  try {
    await write(text());
    return { ...check.findings(), bookmark };
  } finally {
    check.close();
  }
}
