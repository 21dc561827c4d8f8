import {
  type ExportFile,
  openAndVerify,
  verifyExport,
  verifyLog,
  verifyWithArchive,
} from '@kulkutie/archive';
import { UserError } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { withInputFiles } from './input-file';
import { withLastSeal } from './last-seal';
import { type ArchiveOptions, checking, report } from './outcome';

export async function verify(
  settings: Settings,
  paths: readonly string[],
  options: ArchiveOptions,
): Promise<void> {
  const findings = await checking(options, async (check) => {
    if (paths.length > 0) {
      return withInputFiles(paths, async (files) => {
        for (const file of files) await refusePack(file);
        return verifyExport(files, check);
      });
    }
    const { archive } = settings;
    const verifier: typeof verifyLog = archive
      ? (log, all) => verifyWithArchive(log, archive, all)
      : verifyLog;
    return withLastSeal(settings, (known) =>
      openAndVerify(() => openLog(settings), { ...check, known }, verifier),
    );
  });
  const intact = `intact: ${findings.seal.events} events${options.seal ? ', and the given seal holds' : ''}`;
  report({ ...findings, summary: findings.damage ? 'DAMAGED' : intact }, options);
}

/** Read as an export, a sound pack would be called damaged. */
async function refusePack(file: ExportFile): Promise<void> {
  for await (const start of file.bytes()) {
    if (!/^\W*format\W+kulkutie-evidence/.test(Buffer.from(start).toString('utf8', 0, 64))) return;
    throw new UserError(`${file.name} is an evidence pack; give the public key with --key FILE`);
  }
}
