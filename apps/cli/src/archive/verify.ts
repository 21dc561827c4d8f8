import { openAndVerify, verifyExport } from '@kulkutie/archive';
import { openEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { withInputFile } from './input-file';
import { type ArchiveOptions, checking, report } from './outcome';

export async function verify(
  settings: Settings,
  path: string | undefined,
  options: ArchiveOptions,
): Promise<void> {
  const findings = await checking(options, async (check) => {
    if (path !== undefined) return withInputFile(path, (file) => verifyExport(file, check));
    return openAndVerify(() => openEventLog(logUrlOf(settings), { mustExist: true }), check);
  });
  const intact = `intact: ${findings.seal.events} events${options.seal ? ', and the given seal holds' : ''}`;
  report({ ...findings, summary: findings.damage ? 'DAMAGED' : intact }, options);
}
