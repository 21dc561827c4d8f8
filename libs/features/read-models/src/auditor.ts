import type { AuditEntry, EventDetail, Original } from '@kulkutie/api-types';
import { auditEntry, type DeliveryRecord } from '@kulkutie/audit';
import type { PackedBytes } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { type EventLog, refOf, type StoredEvent, unpackBytes, unseal } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import { rulesInForce } from './queries/registers';
import { matchedDate } from './queries/run-events';
import type { Story } from './queries/stories';
import { type EventRow, isoTime, type View } from './view';

/** Enough to hide a remote log's round trips, and few enough to bound memory. */
const READS_AT_ONCE = 16;

export class EventMissing extends UserError {}

/** Explains events. The read models only point at them: what it tells comes from the log itself. */
export class Auditor {
  constructor(
    private readonly view: View,
    private readonly log: EventLog,
  ) {}

  async *entries(story: Story, originals: boolean): AsyncGenerator<AuditEntry> {
    for (let start = 0; start < story.length; start += READS_AT_ONCE) {
      const rows = story.slice(start, start + READS_AT_ONCE).flatMap((seq) => this.view.bySeq(seq) ?? []);
      yield* await Promise.all(rows.map((row) => this.entry(row, originals)));
    }
  }

  async detail(row: EventRow): Promise<EventDetail> {
    const cause = this.view.bySeq(row.cause);
    return {
      ...(await this.entry(row, true)),
      cause: cause && (await this.entry(cause, true)),
      effects: await Promise.all(this.view.effectsOf(row.seq).map((effect) => this.entry(effect, false))),
    };
  }

  private async entry(row: EventRow, withOriginal: boolean): Promise<AuditEntry> {
    const stored = await readEvent(this.log, row);
    const event = unseal(stored);
    const bytes = withOriginal ? event.meta.origin?.bytes : undefined;
    const effects = this.view.effectsOf(row.seq);
    return auditEntry({
      event,
      ref: refOf(stored),
      recordedAt: isoTime(row.recorded),
      imported: stored.imported === true,
      rules: rulesInForce(this.view, row.seq),
      recordFor: (destination) => this.recordOf(row.seq, destination),
      effects: effects.map(({ kind }) => kind),
      matchedDate: matchedDate(effects),
      original: bytes && originalOf(bytes),
    });
  }

  private recordOf(seq: number, destination: string): DeliveryRecord | undefined {
    const range = this.view.one<{ first: number; time: number; skipped: string | null }>(
      'SELECT * FROM deliveries WHERE destination = @destination AND last >= @seq ORDER BY last, seq LIMIT 1',
      { destination, seq },
    );
    if (!range || range.first > seq || range.time > this.view.asOf) return undefined;
    return { recordedAt: isoTime(range.time), skipped: range.skipped ?? undefined };
  }
}

export async function readEvent(log: EventLog, { stream, revision, id }: EventRow): Promise<StoredEvent> {
  const [event] = await log.read(stream, { from: revision, limit: 1 });
  if (event?.id === id) return event;
  throw new EventMissing(`event ${id} is no longer in the log's stream ${stream}; run \`kulkutie verify\``);
}

function originalOf(packed: PackedBytes): Original {
  const bytes = unpackBytes(packed);
  return { text: decodeText(bytes), base64: bytes.toString('base64'), cutFrom: packed.cutFrom };
}
