import { eventKindOf } from '@kulkutie/audit';
import { dataWithoutText, TYPES_WITH_TEXT } from '@kulkutie/event-log';
import type { Erasure } from '@kulkutie/kinds';
import type { ModelFile } from './model-file';
import { packData } from './packed-data';
import { dataOf, type EventRow } from './view';

/** Leaves the rows as a rebuild would make them. The log may still have the text, so it is not asked. */
export function eraseCopies(file: ModelFile, { events }: Erasure, newest: number): void {
  for (const { id } of events) {
    const row = file.sql<EventRow>('SELECT * FROM events WHERE seq = ?').get(file.seqOf(id, newest));
    const type = row && TYPES_WITH_TEXT.find((one) => eventKindOf(one) === row.kind);
    if (!row || !type) continue;
    const plain = dataWithoutText(type, dataOf(row));
    const { kind, seq, time } = row;
    file.sql('UPDATE events SET data = ? WHERE seq = ?').run(packData(kind, JSON.stringify(plain)), seq);
    file.sql("UPDATE OR REPLACE faults SET field = '' WHERE time = ? AND seq = ?").run(time, seq);
  }
}
