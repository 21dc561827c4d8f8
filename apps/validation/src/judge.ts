import type { Checked, Fault, InputKind } from '@kulkutie/basics';
import type { Receipt, Rejection, Verdict } from '@kulkutie/contracts';
import { MAX_EVENT_BYTES, unseal, whyUnfit } from '@kulkutie/event-log';
import { admit, type CheckContext, checkItem, type Message, placeOf } from '@kulkutie/kinds';
import { crashed, idOfReceipt, type ReceivedItem, tooLarge } from '@kulkutie/nats';
import { acceptedEvent, rejectedEvent, rejectionOf, rejectionStream } from './events';
import type { Ledger } from './ledger';

/** What the operator allows senders. */
export interface Policy extends Pick<
  CheckContext,
  'clientSystems' | 'digitrafficSenders' | 'passengerLists'
> {
  clientSystemsOf(sender: string): readonly string[] | undefined;
}

export interface Judged {
  readonly item: ReceivedItem;
  readonly verdict: Verdict;
}

type Placed = Message & ReturnType<typeof placeOf>;

interface Prepared {
  readonly id: string;
  readonly item: ReceivedItem;
  readonly checked: Checked<Placed>;
  readonly maybeJudged: boolean;
  /** The verdict of an earlier handling. */
  readonly rejected: Verdict | undefined;
}

/** How far NATS's clock may be ahead of ours. */
const CLOCK_SKEW_MILLIS = 2000;

/** Gives each item one verdict for good: an item that is seen again gets the verdict that it got first. */
export class Judge {
  private newest: Receipt | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly policy: Policy,
    private readonly startedAt: number,
  ) {}

  /** Resolves once the verdicts are durable. */
  async judgeAll(items: readonly ReceivedItem[]): Promise<Judged[]> {
    await this.ledger.refreshRegisters();
    const judged = new Map<string, Judged>();
    // A check may depend on a register that items of another kind, earlier in the batch, have changed.
    for (const run of runsOfOneKind(items)) {
      for (const one of await Promise.all(run.map((item) => this.prepare(item)))) {
        // After a crash, ingest passes items on again, so one can be here twice.
        if (!judged.has(one.id)) judged.set(one.id, { item: one.item, verdict: await this.judge(one) });
      }
    }
    await this.ledger.commit();
    return [...judged.values()];
  }

  /** What can be done for many items at once, as a read of EventStoreDB is a round trip. */
  private async prepare(item: ReceivedItem): Promise<Prepared> {
    const id = idOfReceipt(item.receipt);
    // It may have been judged before a restart, under other settings or another register.
    // Or ingest passes it on again, which shows as a receipt that is no newer than one already seen.
    const seenAgain =
      this.newest !== undefined && !isAfter(item.receipt, this.newest) && item.receipt.at <= this.newest.at;
    const maybeJudged = seenAgain || item.receipt.at <= this.startedAt + CLOCK_SKEW_MILLIS;
    if (!seenAgain) this.newest = item.receipt;
    const checked = this.check(item, this.contextOf(item));
    if (checked.ok) await this.ledger.indexOf(checked.value.kind, checked.value.stream);
    const rejected = maybeJudged ? await this.earlierRejection(id) : undefined;
    return { id, item, checked, maybeJudged, rejected };
  }

  private async judge({ id, item, checked, maybeJudged, rejected }: Prepared): Promise<Verdict> {
    if (rejected) return rejected;
    if (checked.ok) return (await this.earlierAcceptance(id, checked.value)) ?? this.admit(id, item, checked);
    const lenient = maybeJudged ? this.check(item, lenientContextOf(item)) : checked;
    const accepted = lenient.ok ? await this.earlierAcceptance(id, lenient.value) : undefined;
    return accepted ?? this.reject(id, item, checked.errors, checked.warnings);
  }

  private contextOf({ receipt, sender }: ReceivedItem): CheckContext {
    const { clientSystems, digitrafficSenders, passengerLists } = this.policy;
    const { stations, elements } = this.ledger;
    const senderClientSystems = this.policy.clientSystemsOf(sender);
    return {
      receivedAt: receipt.at,
      sender,
      clientSystems,
      digitrafficSenders,
      passengerLists,
      senderClientSystems,
      stations,
      elements,
    };
  }

  private check({ kind, format, shape, faults }: ReceivedItem, context: CheckContext): Checked<Placed> {
    if (faults?.length) return { ok: false, errors: faults, warnings: [] };
    try {
      // Ingest gives an unknown kind a fault.
      const checked = checkItem(kind as InputKind, { format, shape }, context);
      return checked.ok ? { ...checked, value: { ...checked.value, ...placeOf(checked.value) } } : checked;
    } catch (error) {
      return { ok: false, errors: [crashed(error)], warnings: [] };
    }
  }

  private async admit(
    id: string,
    item: ReceivedItem,
    checked: Checked<Placed> & { ok: true },
  ): Promise<Verdict> {
    const message = checked.value;
    const index = await this.ledger.indexOf(message.kind, message.stream);
    // An item that is seen again is judged as things stood when it came, or timetables A, A, B would end at A.
    const earlier = index
      .under(message.keys)
      .filter(({ receipt }) => !receipt || !isAfter(receipt, item.receipt));
    let admission: ReturnType<typeof admit>;
    try {
      admission = admit(message, earlier);
    } catch (error) {
      admission = { status: 'rejected', errors: [crashed(error)] };
    }
    if (admission.status === 'rejected') return this.reject(id, item, admission.errors, checked.warnings);
    if (admission.status === 'duplicate') return { ...admission, warnings: checked.warnings, errors: [] };

    const warnings = [...checked.warnings, ...(admission.warnings ?? [])];
    const event = acceptedEvent(id, item, index, { data: admission.data, warnings });
    if (whyUnfit(event)) return this.reject(id, item, [tooLarge(MAX_EVENT_BYTES)], []);
    index.add(event, message.keys[0] ?? '', item.receipt);
    this.ledger.stage(event, message.lane);
    return { status: 'accepted', id, warnings, errors: [] };
  }

  private reject(
    id: string,
    item: ReceivedItem,
    errors: readonly Fault[],
    warnings: readonly Fault[],
  ): Verdict {
    let rejection = rejectionOf(item, errors, warnings);
    let event = rejectedEvent(id, item, rejection);
    if (whyUnfit(event)) {
      rejection = rejectionOf({ ...item, shape: undefined }, [tooLarge(MAX_EVENT_BYTES)], []);
      event = rejectedEvent(id, item, rejection);
    }
    this.ledger.stage(event, `rejected-${item.sender}`);
    return { status: 'rejected', id, warnings: rejection.warnings, errors: rejection.errors };
  }

  private async earlierRejection(id: string): Promise<Verdict | undefined> {
    const [event] = await this.ledger.log.read(rejectionStream(id));
    if (!event) return undefined;
    const { errors, warnings } = unseal<Rejection>(event).data;
    return { status: 'rejected', id, warnings, errors };
  }

  private async earlierAcceptance(id: string, { kind, stream, keys }: Placed): Promise<Verdict | undefined> {
    const index = await this.ledger.indexOf(kind, stream);
    const entry = index.under(keys).find((candidate) => candidate.id === id);
    if (!entry) return undefined;
    const [event] = await this.ledger.log.read(stream, { from: entry.revision, limit: 1 });
    return {
      status: 'accepted',
      id,
      warnings: (event && unseal(event).meta.origin?.warnings) ?? [],
      errors: [],
    };
  }
}

function runsOfOneKind(items: readonly ReceivedItem[]): ReceivedItem[][] {
  const runs: ReceivedItem[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run?.[0]?.kind === item.kind) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

function lenientContextOf({ receipt, sender }: ReceivedItem): CheckContext {
  return { receivedAt: receipt.at, sender, stations: new Map(), elements: new Map() };
}

/** Time alone can step back, and sequence alone starts again in a new input stream, so both must agree. */
function isAfter(one: Receipt, other: Receipt): boolean {
  if (one.at < other.at) return false;
  return (
    one.sequence > other.sequence ||
    (one.sequence === other.sequence && one.at === other.at && one.index > other.index)
  );
}
