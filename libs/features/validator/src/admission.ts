import { REPAIR_SENDER } from '@kulkutie/contracts';
import { type Admission, type FindEarlier, inputDefinitionOf, type Message } from '@kulkutie/kinds';
import type { ReceivedItem } from '@kulkutie/decoder';
import type { StreamIndex } from './stream-index';

/** Compares a checked message with the events of its stream, by its kind's rule. */
export function admissionOf(
  { kind, value, data }: Message,
  item: ReceivedItem,
  index: StreamIndex,
  twinIndexes: readonly StreamIndex[],
): Admission {
  const { duplicates } = inputDefinitionOf(kind);
  // A duplicate leaves no event. Seen again, it must be one still, or A, A, B would end at A.
  const then = index.asOf({ ...item.receipt, sender: item.sender });
  const whenItCame = then && duplicates.admit(value, then, item.sender);
  if (whenItCame?.status === 'duplicate' && item.sender !== REPAIR_SENDER) return whenItCame;
  // Another sender's later message may have had its turn first, and counts.
  const find: FindEarlier = (key, atMost) =>
    twinIndexes.reduce((found, other) => found ?? other.find(key, atMost), index.find(key, atMost));
  const admission = duplicates.admit(value, find, item.sender);
  if (item.sender !== REPAIR_SENDER) return admission;

  const { key, version } = duplicates.indexEntry(JSON.stringify(data));
  if (admission.status === 'duplicate' && admission.id === index.find(key)?.id) return admission;
  if (whenItCame?.status === 'duplicate' && whenItCame.id === then?.(key)?.id) return whenItCame;
  return duplicates.admit(value, (other, atMost = Infinity) =>
    index.find(other, Math.min(atMost, version - 1)),
  );
}
