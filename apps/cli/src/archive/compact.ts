import { compactEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { type ArchiveOptions, checking, megabytes } from './outcome';

export async function compact(settings: Settings, options: ArchiveOptions): Promise<void> {
  const result = await checking(options, ({ onProgress }) =>
    compactEventLog(logUrlOf(settings), (events, share) => onProgress?.('packed', events, share)),
  );
  const size = result.inUse
    ? 'the log is in use, so new events get the freed room; to shrink the file, stop the platform and run this again'
    : `the log went from ${megabytes(result.bytesBefore)} to ${megabytes(result.bytesAfter)}`;
  console.log(options.json ? JSON.stringify(result) : `packed ${result.packed} events; ${size}`);
}
