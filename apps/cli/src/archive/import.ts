import { importLog } from '@kulkutie/archive';
import { openEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { withInputFile } from './input-file';
import { type ArchiveOptions, checking, report } from './outcome';

export async function importFrom(settings: Settings, path: string, options: ArchiveOptions): Promise<void> {
  const { seal, damage, checked, added } = await checking(options, (check) =>
    withInputFile(path, (file) => importLog(file, () => openEventLog(logUrlOf(settings)), check)),
  );
  const summary = !damage
    ? `imported ${added} events; the log already had ${seal.events - added}`
    : checked === 'file'
      ? 'the file is DAMAGED, so nothing was imported'
      : `imported ${added} events, but the log is DAMAGED or was written to meanwhile`;
  report({ seal, damage, summary, more: { added } }, options);
}
