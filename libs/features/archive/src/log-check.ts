import { DELIVERIES, type Deliveries, type EventMeta, type EventRef, STUB } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { attachmentFault, ERASURE, hashOf, OrderDigest, type SealedEvent } from '@kulkutie/event-log';
import type { Erasure } from '@kulkutie/kinds';
import { type ArchivedPart, KeptDigest, namesOf } from './archived-part';
import type { MarkedSeal } from './bookmark';
import { Removals } from './removals';
import { type Seal, Sealer, type SealerState } from './seal';
import { SeenEvents } from './seen-events';

export interface Damage {
  /** Part of the public output: never rename one. */
  readonly code: 'changed' | 'out-of-sequence' | 'missing' | 'order' | 'seal' | 'unreadable' | 'attachment';
  readonly message: string;
  /** The first bad event. `number` is its place in the log, from 1. */
  readonly event?: {
    readonly number: number;
    readonly stream: string;
    readonly revision: number;
    readonly id: string;
  };
}

export interface Findings {
  /** Of what was read, intact or not. */
  readonly seal: Seal;
  readonly damage?: Damage;
  /** What was not there to check. `absent` of those events have left no trace. */
  readonly archived?: ArchivedPart & { readonly absent: number };
}

/** What a data folder has noted of its log. `wayOut` ends the message if the log disagrees. */
export interface Known {
  readonly seal?: MarkedSeal;
  readonly newest?: EventRef;
  readonly wayOut: string;
}

export type Fault = readonly [code: Damage['code'], cause: string];

export const GAP: Fault = [
  'missing',
  'follows a gap in the numbering of the store: the event before it was removed',
];

const NOT_AS_ERASED: Fault = ['changed', 'does not match its hash, and is not what any erasure left of it'];

/** Takes a log's events in order, and keeps the first thing that is wrong with them. */
export class LogCheck {
  sealer: Sealer;
  archived: ArchivedPart | undefined;
  readonly kept = new KeptDigest();
  damage: Damage | undefined;
  /** The given seal that the damage is about. */
  broken: Seal | undefined;
  readonly seen = new SeenEvents();
  private deliveredThrough = 0;
  private recalled = 0;
  /** Hashes and seals hold without what was removed, so the check goes on, and may meet its erasure. */
  readonly removals = new Removals<Damage>();

  private expected: readonly Seal[];

  /** A check that goes on `from` a seal knows of the earlier events only what it is made to `recall`. */
  constructor(
    expected: readonly (Seal | undefined)[] = [],
    private readonly known?: Known,
    private readonly from?: SealerState,
  ) {
    this.sealer = new Sealer(from);
    this.expected = [known?.seal, ...expected].filter((seal) => seal !== undefined);
    this.compareSeal();
  }

  /** For an archived log, before its first event. A seal that was asked for must not lie in the archived part. */
  begin(archived: ArchivedPart | undefined): void {
    if (!archived) return;
    [this.archived, this.sealer] = [archived, new Sealer(archived.sealer)];
    const older = this.expected.filter(({ events }) => events < this.sealer.events);
    const given = older.find((seal) => seal !== this.known?.seal && seal.events > 0);
    if (given) {
      const files = archived.files.slice(0, archived.files.findIndex(({ last }) => last >= given.events) + 1);
      throw new UserError(
        `the seal is for ${given.events} events, and the first ${this.sealer.events} are archived; \`kulkutie verify --archive FOLDER\` checks it in ${namesOf(files)}`,
      );
    }
    this.expected = this.expected.filter((seal) => !older.includes(seal));
    this.compareSeal();
  }

  /** Whether an event that is not here has gone to the archive, as its stream's stub shows. */
  isArchived({ stream, revision }: EventRef): boolean {
    return this.archived !== undefined && revision < (this.seen.firstRevisionOf(stream) ?? 0);
  }

  isKept({ number = Infinity }: SealedEvent): boolean {
    return number <= (this.archived?.sealer.events ?? 0);
  }

  /** `storeFault` is what only the store could tell. What the chains say is more exact, and comes first. */
  add(event: SealedEvent, storeFault?: Fault): void {
    const isKept = this.isKept(event);
    if (isKept) this.kept.add(event);
    else this.sealer.add(event);
    if (!isKept && this.sealer.events - 1 === this.archived?.sealer.events) this.compareKept(this.archived);
    if (this.damage) return;
    const number = this.numberOf(event);
    if (number !== (event.number ?? number)) storeFault = GAP;
    const fault =
      isKept && event.type === STUB
        ? undefined
        : (this.chainFault(event) ?? this.referenceFault(event) ?? storeFault);
    if (fault) return void (this.damage = this.damageAt(event, fault));
    this.seen.add(number, event);
    if (!isKept) this.compareSeal();
  }

  recall(earlier: SealedEvent): void {
    this.seen.add(--this.recalled, earlier);
  }

  findings(): Findings {
    const { seal } = this.sealer;
    for (const expected of this.expected) {
      if (seal.events >= expected.events) continue;
      this.breaks(
        expected,
        `the seal is for ${expected.events} events, and there are only ${seal.events}: the end was cut off, or events were removed`,
      );
    }
    const newest = this.known?.newest;
    if (newest && !this.damage && !this.knows(newest)) {
      const message = `the platform has logged the event ${JSON.stringify(newest.id)}, which is not there: the end was cut off. ${this.known?.wayOut}`;
      this.damage = { code: 'seal', message };
    }
    const archived = this.archived && {
      archived: { ...this.archived, absent: this.archived.sealer.events - this.kept.count },
    };
    return { seal, ...archived, damage: this.damage ?? this.removals.unexplained };
  }

  close(): void {
    this.seen.close();
  }

  private knows(ref: EventRef): boolean {
    return this.seen.numberOf(ref) !== undefined || this.isArchived(ref);
  }

  private numberOf(event: SealedEvent): number {
    return this.isKept(event) ? Number(event.number) : this.sealer.events;
  }

  private compareKept({ kept, sealer }: ArchivedPart): void {
    if (kept === undefined || kept === this.kept.hex()) return;
    const message = `what is kept of the first ${sealer.events} events is not what the archiving left: some were removed or rewritten`;
    this.damage ??= { code: 'missing', message };
  }

  private damageAt(event: SealedEvent, [code, cause]: Fault): Damage {
    const { stream, revision, id } = event;
    const number = this.numberOf(event);
    const message = `event ${number} (stream ${JSON.stringify(stream)}, revision ${revision}, ID ${JSON.stringify(id)}) ${cause}`;
    return { code, message, event: { number, stream, revision, id } };
  }

  private compareSeal(): void {
    for (const expected of this.expected) {
      if (expected.events !== this.sealer.events || expected.digest === this.sealer.seal.digest) continue;
      this.breaks(
        expected,
        `the first ${expected.events} events are not those that were sealed: some were removed, reordered or rewritten, or the seal is another log's`,
      );
    }
  }

  private breaks(seal: Seal, cause: string): void {
    const message = seal === this.known?.seal ? `${cause}. ${this.known.wayOut}` : cause;
    if (!this.damage) [this.damage, this.broken] = [{ code: 'seal', message }, seal];
  }

  private chainFault(event: SealedEvent): Fault | undefined {
    const head = this.seen.headOf(event.stream);
    const due = head ? head.revision + 1 : 0;
    if (event.revision !== due) {
      return [
        'out-of-sequence',
        `stands where revision ${due} should: an event was removed, repeated or moved`,
      ];
    }
    const mayBeRemains = this.removals.mayBeRemains(event);
    if (hashOf(event, head?.hash) !== event.hash) {
      if (mayBeRemains) return void this.removals.add(event, this.damageAt(event, NOT_AS_ERASED));
      return [
        'changed',
        'does not match its hash: it was changed or moved, or the event before it in its stream was replaced',
      ];
    }
    return undefined;
  }

  /** A body names its attachments, and other events, which ties the streams together. */
  private referenceFault(event: SealedEvent): Fault | undefined {
    try {
      const meta = JSON.parse(event.meta) as EventMeta;
      const { name, fault } = attachmentFault(meta, event.attachments) ?? {};
      if (fault === 'changed') return ['changed', `has another ${name} than the one that it was stored with`];
      if (fault) this.removals.add(event, this.damageAt(event, ['attachment', `has lost its ${name}`]));
      if (event.type === ERASURE) this.removals.explain(JSON.parse(event.data) as Erasure);
      if (this.from || this.isKept(event)) return undefined;
      const { causedBy } = meta;
      // An ID does not tell whether its event is archived.
      if (causedBy !== undefined && !this.archived && !this.seen.has(causedBy)) {
        return [
          'missing',
          `was caused by ${JSON.stringify(causedBy)}, which is not before it: that event was removed or moved`,
        ];
      }
      return event.type === DELIVERIES
        ? this.deliveriesFault(JSON.parse(event.data) as Deliveries)
        : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof TypeError)
        return ['changed', 'is not an event that Kulkutie could have written'];
      throw error;
    }
  }

  private deliveriesFault({ through, ranges, digest }: Deliveries): Fault | undefined {
    const lost = [through, ...ranges.flatMap(({ first, last }) => [first, last])].find(
      (ref) => !this.knows(ref),
    );
    if (lost) {
      return [
        'missing',
        `records revision ${lost.revision} of the stream ${JSON.stringify(lost.stream)}, which is not before it: that event was removed or moved`,
      ];
    }
    const after = this.deliveredThrough;
    this.deliveredThrough = this.seen.numberOf(through) ?? after;
    if (digest === undefined || after < (this.archived?.sealer.events ?? 0)) return undefined;
    const order = new OrderDigest();
    for (const link of this.seen.between(after, this.deliveredThrough)) order.add(link);
    if (order.hex() === digest) return undefined;
    return [
      'order',
      `records other events than those now at ${after + 1} to ${this.deliveredThrough}: one of them was removed, moved or rewritten`,
    ];
  }
}
