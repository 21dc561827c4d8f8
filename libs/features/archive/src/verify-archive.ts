import { type ArchiveFile, STUB } from '@kulkutie/contracts';
import {
  archiveRecords,
  type EventLog,
  filesOf,
  numberAt,
  positionOf,
  type StoredEvent,
} from '@kulkutie/event-log';
import { DamagedArchive, readArchiveFile, requireFiles } from './archive-file';
import { type Fault, type Findings, LogCheck } from './log-check';
import { findSeal } from './seal';
import { type CheckOptions, readChecked, sizeOf, verifyLog } from './verify-log';

const UNLIKE: Fault = ['changed', 'is not in the log as it is in the archive'];

/** Checks the log, and then its whole history: the archive files, and what the log has after them. */
export async function verifyWithArchive(
  log: EventLog,
  folder: string,
  { seal, known, onProgress }: CheckOptions = {},
): Promise<Findings> {
  const files = filesOf(await archiveRecords(log));
  if (files.length === 0) return verifyLog(log, { seal, known, onProgress });
  requireFiles(folder, files);
  const own = await verifyLog(log, { known, onProgress });
  if (own.damage) return own;
  const check = new LogCheck([seal, ...files.map((file) => findSeal(file.seal))], known);
  const size = await sizeOf(log);
  const report = (): void => onProgress?.('checked', check.sealer.events, check.sealer.events / size);
  const live = withNumbers(log);
  let [next, position] = [await live.next(), ''];
  async function add(file: ArchiveFile): Promise<void> {
    for await (const batch of readArchiveFile(folder, file)) {
      for (const event of batch) {
        const held = next.value?.number === event.number ? next.value : undefined;
        check.add(event, held && !isSame(held, event) ? UNLIKE : undefined);
        if (held) [next, position] = [await live.next(), held.position];
      }
      if (check.damage)
        return void (check.damage = { ...check.damage, message: `${file.name}: ${check.damage.message}` });
      report();
    }
  }
  try {
    for (const file of files) if (!check.damage) await add(file);
    const after = log.thin ? positionOf(check.sealer.events) : position;
    if (!check.damage) for await (const _ of readChecked(log, check, after)) report();
    const { damage } = check.findings();
    return { seal: check.sealer.seal, damage };
  } catch (error) {
    if (!(error instanceof DamagedArchive)) throw error;
    return { seal: check.sealer.seal, damage: { code: 'unreadable', message: error.message } };
  } finally {
    await live.return(undefined);
    check.close();
  }
}

async function* withNumbers(log: EventLog): AsyncGenerator<StoredEvent, undefined> {
  let count = 0;
  for await (const batch of log.readAll(undefined, { parts: 'none' }))
    for (const event of batch) yield { ...event, number: log.thin ? numberAt(event.position) : ++count };
}

function isSame(held: StoredEvent, filed: StoredEvent): boolean {
  const fields = ['stream', 'revision', 'hash', 'recordedAt'] as const;
  return fields.every((field) => held[field] === filed[field]) && [STUB, filed.type].includes(held.type);
}
