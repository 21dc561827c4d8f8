import { LRUCache } from 'lru-cache';
import { EVERY_RIGHT, type SendingRights } from '@kulkutie/access';
import { TimetableDays } from '@kulkutie/announcing';
import type { Checked, Fault } from '@kulkutie/basics';
import {
  CONNECTOR_SENDER,
  type Receipt,
  type Rejection,
  type Trial,
  type Verdict,
} from '@kulkutie/contracts';
import { MAX_EVENT_BYTES, textOf, UnreadableStream, unseal, whyUnfit } from '@kulkutie/event-log';
import {
  type CheckContext,
  checkItem,
  type InputKind,
  inputDefinitionOf,
  isInputKind,
  type Message,
  type RouteSet,
} from '@kulkutie/kinds';
import { crashed, idOfItem, type ReceivedItem, tooLarge } from '@kulkutie/decoder';
import { acceptedEvent, rejectedEvent, rejectionOf, rejectionStream, trialEvent } from './events';
import { admissionOf, ARCHIVED } from './admission';
import { lateWarnings } from './late-warnings';
import { kindFaults, stationFaults } from './permissions';
import type { Policy } from './policy';
import { type ReadPayload, SharedRejections } from './shared-rejections';
import { isAfter, type StreamIndex } from './stream-index';
import { ON_TRIAL, trialStream } from './trials';
import type { UnitOfWork } from './unit-of-work';

export interface Validated {
  readonly item: ReceivedItem;
  readonly verdict: Verdict;
  /** The normalised message, unless it was rejected. */
  readonly data?: unknown;
  /** Its event's data, which routing goes by, if it was accepted just now. */
  readonly logged?: unknown;
}

type Decision = Verdict & Pick<Validated, 'logged'>;

interface Prepared {
  readonly id: string;
  readonly item: ReceivedItem;
  readonly rights: SendingRights;
  readonly checked: Checked<Message>;
  readonly maybeSeen: boolean;
  /** The verdict of an earlier handling. */
  readonly rejected: Verdict | undefined;
}

/** How far NATS's clock may be ahead of ours. */
const CLOCK_SKEW_MILLIS = 2000;

/** Gives each item one verdict for good: an item that is seen again gets the verdict that it got first. */
export class Validator {
  /** By sender, as only each sender's own items come in the order of their receipts. */
  private readonly newest = new LRUCache<string, Receipt>({ max: 10_000 });
  private readonly shared: SharedRejections;
  private readonly days: TimetableDays;
  /** The trial events of this batch, which the log does not have yet: their IDs by stream. */
  private readonly tried = new Map<string, string>();

  constructor(
    private readonly work: UnitOfWork,
    private readonly policy: Policy,
    private readonly startedAt: number,
    readPayload?: ReadPayload,
  ) {
    this.shared = new SharedRejections(work.log, readPayload);
    this.days = new TimetableDays(work.log);
  }

  /** Nothing that the sender's queue took after this time has a verdict yet. Earlier terms judged nothing during a pause. */
  judgedUpTo(sender: string, pausedSince?: string): number {
    return Math.max(
      Math.min(this.startedAt, pausedSince ? Date.parse(pausedSince) : Infinity),
      this.newest.get(sender)?.at ?? 0,
    );
  }

  /** Resolves once the verdicts are durable. */
  async validate(items: readonly ReceivedItem[]): Promise<Validated[]> {
    const validated = new Map<string, Validated>();
    this.tried.clear();
    await this.work.forgetErased();
    // A check may depend on a register that items of another kind, earlier in the batch, have changed.
    for (const run of runsOfOneKind(items)) {
      const kind = run[0]?.kind ?? '';
      if (isInputKind(kind)) await this.work.refreshRegisters([kind, ...inputDefinitionOf(kind).registers]);
      for (const one of await Promise.all(run.map((item) => this.prepare(item)))) {
        // After a crash, ingest passes items on again, so one can be here twice.
        if (validated.has(one.id)) continue;
        const { logged, ...verdict } = await this.decide(one).catch((error: unknown): Promise<Decision> => {
          // Waiting would hold up every other train. The rejection keeps the message, to be sent again.
          if (!(error instanceof UnreadableStream)) throw error;
          return this.reject(one.id, one.item, [crashed(error)], []);
        });
        const data = one.checked.ok && verdict.status !== 'rejected' ? one.checked.value.data : undefined;
        validated.set(one.id, { item: one.item, verdict, data, logged });
      }
    }
    await this.work.commit();
    return [...validated.values()];
  }

  /** What can be done for many items at once, as a read of EventStoreDB is a round trip. */
  private async prepare(item: ReceivedItem): Promise<Prepared> {
    const id = idOfItem(item);
    // It may have been validated before a restart, under other settings or another register.
    // Or ingest passes it on again, which shows as a receipt that is no newer than one already seen.
    const newest = this.newest.get(item.sender);
    const seenAgain = newest !== undefined && !isAfter(item.receipt, newest) && item.receipt.at <= newest.at;
    const maybeSeen = seenAgain || item.receipt.at <= this.startedAt + CLOCK_SKEW_MILLIS;
    if (!seenAgain) this.newest.set(item.sender, item.receipt);
    const rights = this.policy.rightsOf?.(item) ?? EVERY_RIGHT;
    const checked = this.check(item, this.contextOf(item, rights), rights);
    // A failure shows again when the item is decided.
    if (checked.ok) await this.work.indexOf(checked.value.stream).catch(() => undefined);
    const rejected = maybeSeen ? await this.earlierRejection(id) : undefined;
    return { id, item, rights, checked, maybeSeen, rejected };
  }

  private async decide({ id, item, rights, checked, maybeSeen, rejected }: Prepared): Promise<Decision> {
    if (rejected) {
      this.shared.count(item);
      return rejected;
    }
    if (checked.ok) {
      const trial = this.policy.trialOf?.(item);
      const earlier = await this.earlierAcceptance(id, checked.value);
      return (
        earlier ??
        (trial ? this.admitOnTrial(id, item, trial, checked) : this.admit(id, item, rights, checked))
      );
    }
    const lenient = maybeSeen ? this.check(item, lenientContextOf(item), EVERY_RIGHT) : checked;
    const accepted = lenient.ok ? await this.earlierAcceptance(id, lenient.value) : undefined;
    return accepted ?? this.reject(id, item, checked.errors, checked.warnings);
  }

  private contextOf({ receipt, sender }: ReceivedItem, rights: SendingRights): CheckContext {
    const { clientSystems, digitrafficSenders, passengerLists } = this.policy;
    const { stations, elements } = this.work;
    return {
      receivedAt: receipt.at,
      sender,
      clientSystems,
      digitrafficSenders: digitrafficSenders?.concat(rights.isOperator ? CONNECTOR_SENDER : []),
      passengerLists,
      senderClientSystems: rights.clientSystems,
      stations,
      elements,
    };
  }

  private check(item: ReceivedItem, context: CheckContext, rights: SendingRights): Checked<Message> {
    const { kind, sender, format, shape } = item;
    const faults = item.faults?.length ? item.faults : kindFaults(rights, sender, kind);
    if (faults.length > 0) return { ok: false, errors: faults, warnings: [] };
    try {
      // Ingest gives an unknown kind a fault.
      const checked = checkItem(kind as InputKind, { format, shape }, context);
      const errors = checked.ok ? stationFaults(rights, sender, checked.value.kind, checked.value.data) : [];
      return errors.length > 0 ? { ok: false, errors, warnings: checked.warnings } : checked;
    } catch (error) {
      return { ok: false, errors: [crashed(error)], warnings: [] };
    }
  }

  private async admit(
    id: string,
    item: ReceivedItem,
    rights: SendingRights,
    checked: Checked<Message> & { ok: true },
  ): Promise<Decision> {
    const { kind, stream, value } = checked.value;
    const { reference, orderingKey, twinStreams } = inputDefinitionOf(kind);
    // The log's failures are not the message's fault, so it is read outside the guard.
    const index = await this.work.indexOf(stream);
    const twinIndexes = await Promise.all((twinStreams?.(value) ?? []).map((one) => this.work.indexOf(one)));
    const referred = checked.value.referredStream;
    const current = referred && (await this.work.currentOf(referred));
    if (referred && (await this.work.indexOf(referred)).archived)
      return this.reject(id, item, [ARCHIVED], checked.warnings);
    const late = kind === 'routeset' ? await lateWarnings(checked.value.data as RouteSet, this.days) : [];
    const replaced = rights.stations && (await this.replacedBy(checked.value, index));
    try {
      const errors = reference?.faults(value, current ? JSON.parse(current) : undefined) ?? [];
      if (errors.length > 0) return this.reject(id, item, errors, checked.warnings);
      const admission = admissionOf(checked.value, item, index, twinIndexes);
      if (admission.status === 'rejected') return this.reject(id, item, admission.errors, checked.warnings);
      const warnings = [...checked.warnings, ...(admission.warnings ?? [])];
      if (admission.status === 'duplicate') return { ...admission, warnings, errors: [] };

      // A version stands for the whole, so one that leaves a station out changes it too.
      const beyond = [
        ...stationFaults(rights, item.sender, kind, admission.data),
        ...(replaced
          ? stationFaults(rights, item.sender, kind, JSON.parse(replaced), 'replaces a version that names')
          : []),
      ];
      if (beyond[0]) return this.reject(id, item, [beyond[0]], checked.warnings);
      warnings.push(...late);
      const event = acceptedEvent(id, item, kind, index, { data: admission.data, warnings });
      if (whyUnfit(event)) return this.reject(id, item, [tooLarge(MAX_EVENT_BYTES)], []);
      const lane = orderingKey?.(value);
      index.add(kind, { ...event, ...textOf(event) }, item);
      this.work.stage(event, lane);
      this.days.add(stream);
      return { status: 'accepted', id, warnings, errors: [], logged: admission.data };
    } catch (error) {
      return this.reject(id, item, [crashed(error)], checked.warnings);
    }
  }

  private async admitOnTrial(
    id: string,
    item: ReceivedItem,
    trial: Trial,
    { value: message, warnings: own }: Checked<Message> & { ok: true },
  ): Promise<Verdict> {
    const stream = trialStream(trial, message);
    const warnings = [...own, ON_TRIAL];
    const first = this.tried.get(stream) ?? (await this.work.log.read(stream))[0]?.id;
    if (first) return { status: first === id ? 'accepted' : 'duplicate', id: first, warnings, errors: [] };
    const event = trialEvent(id, item, stream, message, own);
    if (whyUnfit(event)) return this.reject(id, item, [tooLarge(MAX_EVENT_BYTES)], []);
    // In the rejections' lane, so that the log has all the sender's messages in their order.
    this.work.stage(event, `rejected-${item.sender}`);
    this.tried.set(stream, id);
    return { status: 'accepted', id, warnings, errors: [] };
  }

  /** A register's entry with the same key, or else the version in force. As JSON. */
  private async replacedBy({ kind, stream, data }: Message, index: StreamIndex): Promise<string | undefined> {
    const { key } = inputDefinitionOf(kind).duplicates.indexEntry(JSON.stringify(data));
    return key ? index.find(key)?.data : this.work.currentOf(stream);
  }

  private async reject(
    id: string,
    item: ReceivedItem,
    errors: readonly Fault[],
    warnings: readonly Fault[],
  ): Promise<Verdict> {
    const lane = `rejected-${item.sender}`;
    let rejection = rejectionOf(item, errors, warnings);
    const shared = await this.shared.share(item, rejection);
    if (shared) {
      if (shared.event) this.work.stage(shared.event, lane);
      return { status: 'rejected', id: shared.id, warnings, errors };
    }
    let event = rejectedEvent(id, item, rejection);
    if (whyUnfit(event)) {
      rejection = rejectionOf({ ...item, shape: undefined }, [tooLarge(MAX_EVENT_BYTES)], []);
      event = rejectedEvent(id, item, rejection);
    }
    this.work.stage(event, lane);
    return { status: 'rejected', id, warnings: rejection.warnings, errors: rejection.errors };
  }

  private async earlierRejection(id: string): Promise<Verdict | undefined> {
    const [event] = await this.work.log.read(rejectionStream(id));
    if (!event) return undefined;
    // A stub has neither.
    const { errors = [ARCHIVED], warnings = [] } = unseal<Partial<Rejection>>(event).data;
    return { status: 'rejected', id, warnings, errors };
  }

  private async earlierAcceptance(id: string, { stream }: Message): Promise<Verdict | undefined> {
    const from = (await this.work.indexOf(stream)).revisions.get(id);
    if (from === undefined) return undefined;
    const [event] = await this.work.log.read(stream, { from, limit: 1 });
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
