import { createReadStream, createWriteStream, existsSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { checkHeader, exportLog, type ExportOptions, type Findings, savedLines } from '@kulkutie/archive';
import { UserError } from '@kulkutie/errors';
import { type EventLog, openEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { type ArchiveOptions, checking, report, sealOf } from './outcome';

export async function exportTo(
  settings: Settings,
  path: string,
  options: ArchiveOptions & { after?: string },
): Promise<void> {
  const piped = path === '-' || path === '/dev/stdout';
  const after = options.after === undefined ? undefined : await sealOf('--after', options.after);
  if (after && !piped && existsSync(path) && statSync(path).size > 0)
    throw new UserError(
      `${path} exists, and an increment replaces nothing, as a chain needs every file; give a new name`,
    );
  const findings = await checking(options, async (given) => {
    const check = { ...given, after };
    const log = await openEventLog(logUrlOf(settings), { mustExist: true });
    try {
      if (!piped) return await exportToFile(log, path, check);
      return await exportLog(log, (text) => pipeline(text, process.stdout, { end: false }), check);
    } finally {
      await log.close();
    }
  });
  const summary = findings.damage
    ? `the log is DAMAGED, so ${piped ? 'this' : `${path}.damaged`} is evidence and no backup`
    : after
      ? `exported ${findings.seal.events - after.events} events after the first ${after.events}`
      : `exported ${findings.seal.events} events`;
  report({ ...findings, summary }, options, piped ? console.error : console.log);
}

/** An earlier backup of the same name stays until the new one is whole, intact and on the disk. */
async function exportToFile(log: EventLog, path: string, check: ExportOptions): Promise<Findings> {
  await refuseOtherFile(path);
  const partial = `${path}.${process.pid}.partial`;
  process.once('exit', () => rmSync(partial, { force: true }));
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  const findings = await exportLog(
    log,
    (text) => {
      const file = createWriteStream(partial, { flush: true });
      return path.endsWith('.gz') ? pipeline(text, createGzip(), file) : pipeline(text, file);
    },
    check,
  );
  await rename(partial, findings.damage ? `${path}.damaged` : path);
  const folder = await open(dirname(path));
  await folder.sync().finally(() => folder.close());
  return findings;
}

async function refuseOtherFile(path: string): Promise<void> {
  if (!existsSync(dirname(path))) throw new UserError(`there is no folder ${dirname(path)}`);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing || (existing.isFile() && existing.size === 0)) return;
  try {
    if (existing.isFile()) {
      for await (const line of savedLines(createReadStream(path))) return void checkHeader(line, path);
    }
  } catch {
    // Refused below.
  }
  throw new UserError(
    `${path} exists and is not an earlier export, so it is not replaced; give another name`,
  );
}
