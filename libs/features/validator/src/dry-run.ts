import { type Holder, subjects } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import type { InputKind } from '@kulkutie/kinds';
import { itemsOf, type ReceivedItem, toJsonThatFits } from '@kulkutie/decoder';
import { UnitOfWork } from './unit-of-work';
import type { Policy } from './policy';
import { Validator } from './validator';

/** Above any real payload's, so that all that is logged counts as earlier. */
let sequence = 1e12;

/** Gives the verdicts that sending would, and writes nothing. With no log, it starts from an empty one. */
export function dryRunValidator(policy: Policy, log?: Pick<EventLog, 'read'> & Partial<EventLog>): Validator {
  const readOnly = log
    ? { read: log.read.bind(log), readAll: log.readAll?.bind(log), seek: log.seek?.bind(log) }
    : { read: async () => [] };
  return new Validator(new UnitOfWork(readOnly), policy, 0);
}

/** The items that validation would get from ingest, if the payload were sent now. */
export function dryRunItems(kind: InputKind, sender: string, data: Uint8Array, by?: Holder): ReceivedItem[] {
  const payload = {
    subject: by ? subjects.inBy(by, kind, sender) : subjects.in(kind, sender),
    data,
    headers: undefined,
    at: Date.now(),
    sequence: ++sequence,
  };
  return itemsOf(payload).map((item) => JSON.parse(toJsonThatFits(item)) as ReceivedItem);
}
