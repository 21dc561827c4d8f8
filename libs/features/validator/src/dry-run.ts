import { type Holder, type Mapping, subjects } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import type { ElementRegister, InputKind } from '@kulkutie/kinds';
import { itemsThrough, type ReceivedItem, toJsonThatFits } from '@kulkutie/decoder';
import { UnitOfWork } from './unit-of-work';
import type { Policy } from './policy';
import { Validator } from './validator';

/** Above any real payload's, so that all that is logged counts as earlier. */
let sequence = 1e12;

/** Gives the verdicts that sending would, and writes nothing. With no log, it starts from an empty one. */
export function dryRunValidator(
  policy: Policy,
  log?: Pick<EventLog, 'read'> & Partial<EventLog>,
  elements?: ElementRegister,
): Validator {
  const readOnly = log
    ? { read: log.read.bind(log), readAll: log.readAll?.bind(log), seek: log.seek?.bind(log) }
    : { read: async () => [] };
  return new Validator(new UnitOfWork(readOnly, elements), policy, 0);
}

/** The items that validation would get from ingest, if the payload were sent now. */
export async function* dryRunItems(
  kind: InputKind,
  sender: string,
  data: Uint8Array,
  { by, mapping }: { readonly by?: Holder; readonly mapping?: Pick<Mapping, 'id' | 'version' | 'text'> } = {},
): AsyncGenerator<ReceivedItem> {
  const subject = by ? subjects.inBy(by, kind, sender) : subjects.in(kind, sender);
  const changes = mapping ? [{ ...mapping, sender, kind, after: new Date(0).toISOString() }] : [];
  for await (const item of itemsThrough(changes, [{ subject, data, at: Date.now(), sequence: ++sequence }]))
    yield JSON.parse(toJsonThatFits(item)) as ReceivedItem;
}
