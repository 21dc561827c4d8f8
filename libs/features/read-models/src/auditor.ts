import type { AuditEntry, EventDetail, Original } from '@kulkutie/api-types';
import { auditEntry } from '@kulkutie/audit';
import { isoTime } from '@kulkutie/basics';
import type { Origin } from '@kulkutie/contracts';
import { type EventLog, refOf, unseal } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import { DeliveryHistory } from './delivery-history';
import { requireStory } from './queries/archived-stories';
import { erasureOf } from './queries/erasures';
import { matchedDate } from './queries/run-events';
import type { Story } from './queries/stories';
import { readEvent } from './read-event';
import { takeTurn } from './turns';
import type { EventRow, View } from './view';

/** Enough to hide a remote log's round trips, and few enough to bound memory. */
const READS_AT_ONCE = 16;

/** Explains events. The read models only point at them: what it tells comes from the log itself. */
export class Auditor {
  private readonly history: DeliveryHistory;

  constructor(
    private readonly view: View,
    private readonly log: EventLog,
  ) {
    this.history = new DeliveryHistory(view, log);
  }

  async *entries(story: Story, originals: boolean): AsyncGenerator<AuditEntry> {
    for (let start = 0; start < story.length; start += READS_AT_ONCE) {
      if (start > 0) await takeTurn();
      const rows = story.slice(start, start + READS_AT_ONCE).flatMap((seq) => this.view.bySeq(seq) ?? []);
      yield* await Promise.all(rows.map((row) => this.entry(row, originals)));
    }
  }

  async detail(row: EventRow): Promise<EventDetail> {
    requireStory(this.view, undefined, [row.seq]);
    const cause = this.view.bySeq(row.cause);
    return {
      ...(await this.entry(row, true)),
      cause: cause && (await this.entry(cause, true)),
      effects: await Promise.all(this.view.effectsOf(row.seq).map((effect) => this.entry(effect, false))),
    };
  }

  private async entry(row: EventRow, withOriginal: boolean): Promise<AuditEntry> {
    const stored = await readEvent(this.log, row, withOriginal ? 'original' : 'text');
    const event = unseal(stored);
    const bytes = withOriginal ? stored.original : undefined;
    const effects = this.view.effectsOf(row.seq);
    return auditEntry({
      event,
      ref: refOf(stored),
      recordedAt: isoTime(row.recorded),
      deliveries: await this.history.deliveriesOf(row.seq, event, stored.imported === true),
      effects: effects.map(({ kind }) => kind),
      matchedDate: matchedDate(effects),
      erasedBy: erasureOf(this.view, row.id)?.id,
      original: bytes && originalOf(bytes, event.meta.origin),
    });
  }
}

function originalOf(bytes: Buffer, origin: Origin | undefined): Original {
  return { text: decodeText(bytes), base64: bytes.toString('base64'), cutFrom: origin?.cutFrom };
}
