import { statSync } from 'node:fs';
import { exportLog } from '@kulkutie/archive';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { withLastSeal } from './last-seal';
import { type ArchiveOptions, checking, report, sealOf } from './outcome';
import { isPiped, refuseExisting, withOutputFile } from './output-file';

export async function exportTo(
  settings: Settings,
  path: string,
  options: ArchiveOptions & { after?: string },
): Promise<void> {
  const piped = isPiped(path);
  const after = options.after === undefined ? undefined : await sealOf('--after', options.after);
  if (after) refuseExisting(path, 'an increment');
  const isEarlier = !piped && statSync(path, { throwIfNoEntry: false })?.isFile();
  const replaces = isEarlier ? await sealOf('', path).catch(() => undefined) : undefined;
  const findings = await checking(options, async (check) => {
    const log = await openLog(settings);
    return withLastSeal(settings, (known) =>
      withOutputFile(path, (write) => exportLog(log, write, { ...check, after, replaces, known })),
    ).finally(() => log.close());
  });
  const { archived } = findings;
  const summary = findings.damage
    ? `the log is DAMAGED, so ${piped ? 'this' : `${path}.damaged`} is evidence and no backup`
    : after
      ? `exported ${findings.seal.events - after.events} events after the first ${after.events}`
      : `exported ${findings.seal.events - (archived?.absent ?? 0)} events`;
  report({ ...findings, summary }, options, piped ? console.error : console.log);
}
