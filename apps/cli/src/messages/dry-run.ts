import type { Fault, InputKind } from '@kulkutie/basics';
import type { Verdict } from '@kulkutie/contracts';
import {
  admit,
  type CheckContext,
  checkItem,
  type DecodedItem,
  type EarlierEvent,
  type Element,
  type Message,
  placeOf,
  type Station,
} from '@kulkutie/kinds';

type Rules = Omit<CheckContext, 'stations' | 'elements' | 'receivedAt'>;

/** A verdict has an ID only if it is a duplicate's: the label of the original. */
export interface Judged {
  readonly verdict: Verdict;
  readonly message?: Message;
}

/** The decisions of the validation service, over a log that is in memory and starts empty. */
export class DryRun {
  private readonly log = new Map<string, EarlierEvent[]>();
  private readonly stations = new Map<string, Station>();
  private readonly elements = new Map<string, Element>();
  private readonly context: CheckContext;

  constructor(rules: Rules) {
    this.context = { ...rules, stations: this.stations, elements: this.elements, receivedAt: Date.now() };
  }

  judge(kind: InputKind, item: DecodedItem, label: string): Judged {
    if (item.faults) return rejected(item.faults, []);
    const checked = checkItem(kind, item, this.context);
    if (!checked.ok) return rejected(checked.errors, checked.warnings);

    const { value: message, warnings } = checked;
    const { stream, keys } = placeOf(message);
    const earlier = keys.flatMap((key) => this.log.get(`${stream} ${key}`) ?? []);
    const admission = admit(message, earlier);
    if (admission.status === 'rejected') return rejected(admission.errors, warnings);
    if (admission.status === 'duplicate') {
      return { verdict: { status: 'duplicate', id: admission.id, warnings, errors: [] }, message };
    }

    const data = kind === 'routeset' ? undefined : JSON.stringify(admission.data);
    this.log.set(`${stream} ${keys[0]}`, [...earlier, { id: label, data }]);
    if (message.kind === 'stations') this.stations.set(message.data.stationShortCode, message.data);
    if (message.kind === 'elements') this.elements.set(message.data.id, message.data);
    const allWarnings = [...warnings, ...(admission.warnings ?? [])];
    return { verdict: { status: 'accepted', id: '', warnings: allWarnings, errors: [] }, message };
  }
}

function rejected(errors: readonly Fault[], warnings: readonly Fault[]): Judged {
  return { verdict: { status: 'rejected', id: '', warnings, errors } };
}
