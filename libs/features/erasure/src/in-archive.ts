import { existsSync, readdirSync } from 'node:fs';
import {
  isDayFile,
  missingIn,
  namesOf,
  readArchiveFile,
  removeAbandoned,
  rewriteArchiveFile,
} from '@kulkutie/archive';
import type { ArchiveFile } from '@kulkutie/contracts';
import { ErasedEvents, hasText, type StoredEvent, TYPES_WITH_TEXT } from '@kulkutie/event-log';
import type { Erasure } from '@kulkutie/kinds';
import type { View } from '@kulkutie/read-models';
import { remainsAsErased } from './remains';
import { isCopyOf, isOf, type Subject } from './select';

/** The archive files, of which some may be out of reach. */
export class ArchiveFiles {
  private readonly missed = new Map<string, ArchiveFile>();

  constructor(private readonly folder: string | undefined) {}

  get left(): string[] {
    const files = [...this.missed.values()].sort((a, b) => a.first - b.first);
    const way = this.folder ? `which ${this.folder} lacks` : 'as --archive FOLDER is not given';
    return files.length > 0 ? [`the archive's ${namesOf(files)}, ${way}`] : [];
  }

  /** The files have no index, so each is read whole. */
  async *select(files: readonly ArchiveFile[], subject: Subject, view: View): AsyncIterable<StoredEvent> {
    const mayHold = (file: ArchiveFile): boolean =>
      'event' in subject || TYPES_WITH_TEXT.some((type) => file.types[type]);
    for (const file of this.reachable(files.filter(mayHold))) {
      const [own, others]: [StoredEvent[], StoredEvent[]] = [[], []];
      for await (const batch of readArchiveFile(this.folder ?? '', file))
        for (const event of batch)
          if (isOf(subject, event, view)) own.push(event);
          else if (!('before' in subject) && TYPES_WITH_TEXT.includes(event.type)) others.push(event);
      yield* [...own, ...others.filter((other) => own.some((event) => isCopyOf(event, other)))];
    }
  }

  finish(files: readonly ArchiveFile[], erasures: readonly { data: Erasure }[]): Promise<void> {
    if (this.folder && existsSync(this.folder)) removeAbandoned(this.folder);
    return finishInFiles(this.folder ?? '', this.reachable(files), erasures);
  }

  /** A killed archiving can leave a day's file that it never logged, and that no erasure would read. */
  unrecorded(recorded: readonly ArchiveFile[]): string[] {
    const known = new Set(recorded.map(({ name }) => name));
    return (this.folder && existsSync(this.folder) ? readdirSync(this.folder) : [])
      .filter((name) => isDayFile(name) && !known.has(name))
      .map(
        (name) =>
          `${name} in ${this.folder}, which the log has no record of; a killed archiving or a restore leaves one, so move it aside`,
      );
  }

  private reachable(files: readonly ArchiveFile[]): ArchiveFile[] {
    for (const file of this.folder ? missingIn(this.folder, files) : files) this.missed.set(file.name, file);
    return files.filter(({ name }) => !this.missed.has(name));
  }
}

/** Writes anew each file that still has text which these erasures name. */
export async function finishInFiles(
  folder: string,
  files: readonly ArchiveFile[],
  erasures: readonly { data: Erasure }[],
): Promise<void> {
  const erased = new ErasedEvents(erasures);
  const isDue = (event: StoredEvent): boolean => erased.has(event.id) && hasText(event);
  for (const file of erasures.length > 0 ? files : [])
    for await (const batch of readArchiveFile(folder, file)) {
      if (!batch.some(isDue)) continue;
      await rewriteArchiveFile(folder, file, (event) =>
        isDue(event) ? remainsAsErased(erased, event) : event,
      );
      break;
    }
}
