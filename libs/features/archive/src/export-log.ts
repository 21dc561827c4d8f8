import type { EventLog } from '@kulkutie/event-log';
import { eventLine, HEADER_LINE, sealLine } from './export-format';
import { type Findings, LogCheck } from './log-check';
import { TimesDigest } from './seal';
import { type CheckOptions, readChecked } from './verify-log';

/** Hands the log's text to `write`, checking it on the way. A damaged log is written out too, as evidence. */
export async function exportLog(
  log: EventLog,
  write: (text: AsyncIterable<string>) => Promise<void>,
  { seal, onProgress }: CheckOptions = {},
): Promise<Findings> {
  const check = new LogCheck(seal);
  const times = new TimesDigest();
  async function* text(): AsyncIterable<string> {
    yield HEADER_LINE;
    for await (const batch of readChecked(log, check)) {
      for (const event of batch) times.add(event);
      yield batch.map(eventLine).join('');
      onProgress?.('exported', check.sealer.events);
    }
    // With no seal, the damage cannot pass for a backup even where the lines alone would not show it.
    if (!check.findings().damage) yield sealLine(check.sealer.seal, times.hex());
  }
  try {
    await write(text());
    return check.findings();
  } finally {
    check.close();
  }
}
