import { openAndVerify, verifyExport } from '@kulkutie/archive';
import { openEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { withInputFiles } from './input-file';
import { type ArchiveOptions, checking, report } from './outcome';

export async function verify(
  settings: Settings,
  paths: readonly string[],
  options: ArchiveOptions,
): Promise<void> {
  const findings = await checking(options, async (check) => {
    if (paths.length > 0) return withInputFiles(paths, (files) => verifyExport(files, check));
    return openAndVerify(() => openEventLog(logUrlOf(settings), { mustExist: true }), check);
  });
  const intact = `intact: ${findings.seal.events} events${options.seal ? ', and the given seal holds' : ''}`;
  report({ ...findings, summary: findings.damage ? 'DAMAGED' : intact }, options);
}
