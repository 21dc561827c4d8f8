import { fault } from '@kulkutie/basics';
import { isRepair } from '@kulkutie/contracts';
import { type Admission, type FindEarlier, inputDefinitionOf, type Message } from '@kulkutie/kinds';
import type { ReceivedItem } from '@kulkutie/decoder';
import type { StreamIndex } from './stream-index';

export const ARCHIVED = fault(
  'ARCHIVED',
  '',
  'belongs to history that is archived, so it is not compared with that, and not passed on',
);

/** Compares a checked message with the events of its stream, by its kind's rule. */
export function admissionOf(
  { kind, value, data }: Message,
  item: ReceivedItem,
  index: StreamIndex,
  twinIndexes: readonly StreamIndex[],
): Admission {
  const { duplicates } = inputDefinitionOf(kind);
  const { archived } = index;
  // A run takes nothing more. A notification takes new versions, and the text of an old one is not stored again.
  if (archived && archived.version === undefined) return { status: 'rejected', errors: [ARCHIVED] };
  if (
    archived?.version !== undefined &&
    duplicates.indexEntry(JSON.stringify(data)).version <= archived.version
  )
    return { status: 'duplicate', id: archived.id, warnings: [ARCHIVED] };
  // A duplicate leaves no event. Seen again, it must be one still, or A, A, B would end at A.
  const then = index.asOf({ ...item.receipt, sender: item.sender });
  const whenItCame = then && duplicates.admit(value, then, item.sender);
  if (whenItCame?.status === 'duplicate' && !isRepair(item.sender)) return whenItCame;
  // Another sender's later message may have had its turn first, and counts.
  const find: FindEarlier = (key, atMost) =>
    twinIndexes.reduce((found, other) => found ?? other.find(key, atMost), index.find(key, atMost));
  const admission = duplicates.admit(value, find, item.sender);
  if (!isRepair(item.sender)) return admission;

  const { key, version } = duplicates.indexEntry(JSON.stringify(data));
  if (admission.status === 'duplicate' && admission.id === index.find(key)?.id) return admission;
  if (whenItCame?.status === 'duplicate' && whenItCame.id === then?.(key)?.id) return whenItCame;
  return duplicates.admit(value, (other, atMost = Infinity) =>
    index.find(other, Math.min(atMost, version - 1)),
  );
}
