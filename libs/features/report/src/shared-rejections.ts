import type { Rejection } from '@kulkutie/contracts';
import { keys } from '@kulkutie/kinds';
import { dataOf, type View } from '@kulkutie/read-models';
import { payloadSizeOf } from '@kulkutie/validator';
import type { Period } from './period-events';

/** For each event that a payload's later rejections share: its sender, and how many they are. */
export function sharedRejections(view: View, period: Period): [sender: string, more: number][] {
  return view
    .newest(keys.rejectedCode('MANY_REJECTED'), { ...period, limit: -1 })
    .flatMap((row): [string, number][] => {
      const rejection = dataOf<Rejection>(row);
      const { sender, kind, index } = rejection;
      const size = payloadSizeOf(rejection);
      if (size === undefined) return [];
      // A payload's messages all have its time of receipt.
      const accepted = view.one<{ count: number }>(
        `SELECT count(*) AS count FROM marks m CROSS JOIN events e ON e.seq = m.seq
       WHERE m.key = @key AND m.time = @time AND m.seq > @seq AND e.sender = @sender`,
        { key: keys.kind(kind), time: row.time, seq: row.seq, sender },
      );
      return [[sender, Math.max(0, size - index - 1 - (accepted?.count ?? 0))]];
    });
}
