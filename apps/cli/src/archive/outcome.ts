import { createReadStream, statSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import {
  type CheckOptions,
  type Findings,
  findSeal,
  namesOf,
  savedLines,
  type MarkedSeal,
  sealIn,
  sealText,
} from '@kulkutie/archive';
import { messageOf, UserError } from '@kulkutie/errors';
import { startProgress } from '../progress';

export interface ArchiveOptions {
  readonly seal?: string;
  readonly json?: boolean;
}

/** Runs a check with progress, and with the seal that the user gave. */
export async function checking<T>(
  { seal }: ArchiveOptions,
  work: (options: CheckOptions) => Promise<T>,
): Promise<T> {
  const progress = startProgress();
  try {
    return await work({
      seal: seal === undefined ? undefined : await sealOf('--seal', seal),
      onProgress: (step, events, share) => progress.update(() => `${step} ${events} events`, share),
    });
  } catch (error) {
    // A full disk and its like need no stack.
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall || code?.startsWith?.('SQLITE_') ? new UserError(messageOf(error)) : error;
  } finally {
    progress.done();
  }
}

/** The seal itself, or the last one in a file, such as an export or a command's saved output. */
export async function sealOf(flag: string, given: string): Promise<MarkedSeal> {
  let seal: MarkedSeal | undefined;
  try {
    seal = await sealAtEnd(given);
    if (!seal)
      for await (const line of savedLines(createReadStream(given), given)) seal = sealIn(line) ?? seal;
  } catch {
    seal = findSeal(given);
  }
  if (seal) return seal;
  throw new UserError(
    `${flag} is "${given}"; it must be a seal as verify prints it (seal1-…), or a file that holds one`,
  );
}

/** An export's last line is plain text even in a gzipped file, so a large backup need not be read for it. */
async function sealAtEnd(path: string): Promise<MarkedSeal | undefined> {
  const file = statSync(path);
  if (!file.isFile()) return undefined;
  const end = await text(createReadStream(path, { start: Math.max(0, file.size - 4096) }));
  return sealIn(/\{"events":\d+,"seal".*(?=\n[^]{0,8}$)/.exec(end)?.[0] ?? '');
}

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

interface Outcome extends Findings {
  /** The first line of the text. */
  readonly summary: string;
  readonly more?: Record<string, unknown>;
}

/** A damaged log gets no seal, so that none is kept for it. */
export function report(
  { seal, damage, archived, summary, more }: Outcome,
  { json }: ArchiveOptions,
  print = console.log,
): void {
  if (damage) process.exitCode = 1;
  const found = damage ? { damage } : { events: seal.events, seal: sealText(seal) };
  const inArchive = archived && {
    events: archived.sealer.events,
    files: archived.files.map(({ name }) => name),
  };
  if (json) print(JSON.stringify({ intact: !damage, ...found, archived: inArchive, ...more }));
  else
    print(
      damage ? `${summary}: ${damage.message}` : `${summary}${noteOn(archived)}\nseal: ${sealText(seal)}`,
    );
}

function noteOn(archived: Findings['archived']): string {
  if (!archived) return '';
  const { sealer, files, kept } = archived;
  const note = `\nnot checked: the first ${sealer.events} events, which are archived in ${namesOf(files)}; \`kulkutie verify --archive FOLDER\` reads them`;
  return kept ? note : `${note}\nan archiving is unfinished; if it was stopped, repeat it`;
}
