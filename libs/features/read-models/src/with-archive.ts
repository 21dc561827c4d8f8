import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readArchiveFile, requireFiles } from '@kulkutie/archive';
import {
  ARCHIVE_STREAM,
  type ArchiveFile,
  ERASURE_STREAMS,
  MAPPINGS_STREAM,
  RULES_STREAM,
  STUB,
  TRIALS_STREAM,
} from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  erasuresIn,
  type EventLog,
  hasText,
  numberAt,
  openEventLog,
  positionBefore,
  type StoredEvent,
} from '@kulkutie/event-log';
import { Archived, archiveFiles, type Need, overlaps } from './archived';
import { type BuildOptions, catchUp } from './catch-up';
import { ModelFile } from './model-file';
import type { OpenModels } from './open-read-models';
import { View } from './view';

/** They say what held for other events, or what was later done to them, so they come whole. */
const STANDING = [RULES_STREAM, MAPPINGS_STREAM, TRIALS_STREAM, ...Object.values(ERASURE_STREAMS)];
const STORED = { parts: 'stored' } as const;

export interface History {
  readonly log: EventLog;
  readonly models: OpenModels;
}

/**
 * Does some work on the log. If that is refused as archived, and there is a folder, it does it again on a temporary log
 * of what the refusal asked for, as all the archive would take years to read. So work must be refused before it acts.
 */
export async function withArchive<Result>(
  live: History,
  folder: string | undefined,
  work: (history: History) => Promise<Result>,
  options: BuildOptions = {},
): Promise<Result> {
  let held: Need = { spans: [], searches: [] };
  for (let copy: History | undefined; ;) {
    try {
      return await work(copy ?? live);
    } catch (error) {
      if (!(error instanceof Archived && error.need && folder)) throw error;
      const { spans, searches } = error.need;
      held = { spans: [...held.spans, ...spans], searches: [...held.searches, ...searches] };
    } finally {
      await copy?.log.close();
      copy?.models.close();
    }
    copy = await copyOf(eventsFor(held, live, folder), held, options);
  }
}

async function copyOf(
  events: AsyncIterable<StoredEvent[]>,
  held: Need,
  options: BuildOptions,
): Promise<History> {
  const folder = mkdtempSync(join(tmpdir(), 'kulkutie-'));
  const log = await openEventLog(`sqlite:${join(folder, 'log.sqlite')}`);
  // The copy holds personal data. With no names, its files go with the process, however that ends.
  rmSync(folder, { recursive: true });
  const file = new ModelFile('', 'draft');
  const close = (): void => file.close();
  // Only an imported event keeps its time, so which ones really were is noted apart. A restore makes all
  // in the log imported, so the archive's word, which comes last, stands.
  const imported = new Set<string>();
  try {
    let count = 0;
    for await (const batch of events) {
      for (const event of batch) imported[event.imported ? 'add' : 'delete'](event.position);
      await log.append(
        batch.map((one) => ({ events: [{ ...one, imported: true, number: numberAt(one.position) }] })),
      );
      options.onProgress?.({ events: (count += batch.length) });
    }
    await catchUp(file, log, options);
  } catch (error) {
    await log.close();
    close();
    throw error;
  }
  const mended = (batch: StoredEvent[]): StoredEvent[] =>
    batch.map((event) => (imported.has(event.position) ? event : { ...event, imported: undefined }));
  const [read, readAll] = [log.read.bind(log), log.readAll.bind(log)];
  log.read = async (stream, how) => mended(await read(stream, how));
  log.readAll = async function* (after, reading) {
    for await (const batch of readAll(after, reading)) yield mended(batch);
  };
  const view = (asOf?: number): View => new View(() => file, asOf, held);
  return { log, models: { view, catchUp: async () => undefined, close } };
}

/** Each once or more, in any order. The log's own come first, as an erasure may not have reached the archive. */
async function* eventsFor(
  need: Need,
  { log, models }: History,
  folder: string,
): AsyncIterable<StoredEvent[]> {
  const all = archiveFiles(models.view());
  const isWhole = (file: ArchiveFile): boolean => need.spans.some((span) => overlaps(span, file));
  const searchesOf = ({ name }: ArchiveFile): Need['searches'] =>
    need.searches.filter(({ files }) => files.some((file) => file.name === name));
  const files = all.filter((file) => isWhole(file) || searchesOf(file).length > 0);
  requireFiles(folder, files);

  const isEvent = ({ type, stream }: StoredEvent): boolean => type !== STUB && stream !== ARCHIVE_STREAM;
  const end = all.at(-1)?.last ?? 0;
  const erased = new Set((await erasuresIn(log)).flatMap(({ data }) => data.events.map(({ id }) => id)));
  for await (const batch of log.readAll(undefined, STORED)) {
    const own = batch.filter((event) => isEvent(event) && numberAt(event.position) <= end);
    for (const { id } of own) erased.delete(id);
    yield own;
    if (numberAt(batch.at(-1)?.position) >= end) break;
  }
  for (const stream of STANDING) yield await log.read(stream, STORED);
  let reached = -Infinity;
  for (const { from, to } of need.spans.toSorted((a, b) => a.from - b.from)) {
    if (to <= reached) continue;
    for await (const batch of log.readAll(await positionBefore(log, Math.max(from, reached)), STORED)) {
      yield batch.filter((event) => isEvent(event) && event.recordedAt < to);
      if ((batch.at(-1)?.recordedAt ?? 0) >= to) break;
    }
    reached = to;
  }
  for (const file of files) {
    const [whole, searches] = [isWhole(file), searchesOf(file)];
    for await (const batch of readArchiveFile(folder, file)) {
      if (batch.some((event) => erased.has(event.id) && hasText(event)))
        throw new UserError(
          `${file.name} has text that was erased; run \`kulkutie erase again --archive ${folder}\``,
        );
      yield batch.filter(
        (event) => isEvent(event) && (whole || searches.some(({ wanted }) => wanted(event))),
      );
    }
  }
}
