import {
  type AttachmentName,
  DELIVERIES,
  type Deliveries,
  type EventMeta,
  type EventRef,
  STUB,
  THINNED,
  type Thinned,
} from '@kulkutie/contracts';
import {
  attachmentFault,
  type Attachments,
  type ErasedEvents,
  hashOf,
  digestOfAttachment,
  isRemains,
  mapAttachments,
  refOf,
  type SealedEvent,
  type StoredEvent,
} from '@kulkutie/event-log';
import type { LogCheck } from './log-check';
import type { SeenEvents } from './seen-events';

type Place = Pick<SealedEvent, 'stream' | 'revision'>;

export interface Loss extends Place {
  /** Part of the public output. `changed` does not match its hash. `attachment` is saved, but without one. */
  readonly code: 'unreadable' | 'missing' | 'changed' | 'attachment';
}

/** The saved events on either side of lost ones. */
interface Hole {
  readonly before: EventRef | undefined;
  after?: EventRef;
}

/** A revision further ahead than this is itself damaged. */
const MAX_GAP = 1_000_000;

/**
 * Takes what can be read of a log, in order, and closes its holes. A stream goes on with the next revision and new
 * hashes, and nothing names a lost event any more. An event that this alters tells in `meta.salvaged` what it was.
 */
export class Mender {
  readonly lost: Loss[] = [];
  rewritten = 0;
  /** Of the streams that have been altered, as the damaged log has them. A lost head has no hash. */
  private readonly oldHeads = new Map<string, { revision: number; hash?: string }>();
  private readonly holes = new Map<string, Hole>();
  private hole: Hole = { before: undefined };
  /** From the first loss on, routing's digests no longer hold. */
  private hasLosses = false;

  /** The caller adds each mended event to `check`. */
  constructor(
    private readonly check: LogCheck,
    private readonly erased: ErasedEvents,
  ) {}

  private get saved(): SeenEvents {
    return this.check.seen;
  }

  lose({ stream, revision }: Place, code: Loss['code'], hash?: string): void {
    const due = (this.oldHeadOf(stream)?.revision ?? -1) + 1;
    for (let gone = due; gone <= revision; gone++) {
      this.lost.push({ stream, revision: gone, code: gone < revision ? 'missing' : code });
      this.holes.set(`${gone} ${stream}`, this.hole);
    }
    if (revision >= due) this.oldHeads.set(stream, { revision, hash });
    this.hasLosses = true;
  }

  /** Undefined for an event that cannot be trusted. */
  mend(event: StoredEvent): StoredEvent | undefined {
    const { stream, revision, hash } = event;
    if (event.type === STUB && this.check.archived && !this.oldHeads.has(stream)) return event;
    const gap = revision - (this.oldHeadOf(stream)?.revision ?? -1) - 1;
    if (!(gap >= 0 && gap <= MAX_GAP)) {
      this.lost.push({ stream, revision, code: 'changed' });
      return undefined;
    }
    if (gap > 0) this.lose({ stream, revision: revision - 1 }, 'missing');
    // The hash of the first event after a hole cannot be checked, as it covers a lost one.
    const previous = revision === 0 ? '' : this.oldHeadOf(stream)?.hash;
    const isErased = isRemains(event) && this.erased.explain(event);
    const mended =
      previous === undefined || isErased || hashOf(event, previous) === hash
        ? this.rechained(event)
        : undefined;
    if (!mended) return void this.lose(event, 'changed', hash);
    if (mended !== event) {
      this.oldHeads.set(stream, { revision, hash });
      this.rewritten++;
    }
    this.hole.after = refOf(mended);
    this.hole = { before: this.hole.after };
    return mended;
  }

  private oldHeadOf(stream: string): { revision: number; hash?: string } | undefined {
    return this.oldHeads.get(stream) ?? this.saved.headOf(stream);
  }

  private rechained(event: StoredEvent): StoredEvent | undefined {
    const { stream, revision, hash, type } = event;
    const [meta, data] = [objectIn<EventMeta>(event.meta), objectIn<Deliveries>(event.data)];
    if (!meta || data === undefined) return undefined;
    const lostCause =
      meta.causedBy !== undefined && !this.check.archived && !this.saved.has(meta.causedBy)
        ? meta.causedBy
        : undefined;
    const text =
      type === DELIVERIES
        ? this.deliveriesText(data)
        : type === THINNED
          ? this.thinnedText(event.data)
          : event.data;
    if (text === undefined) return undefined;
    const isErased = !event.attachments && this.erased.has(event.id);
    const lostAttachment = !isErased && attachmentFault(meta, event.attachments);
    const isWhole = lostCause === undefined && !lostAttachment && text === event.data;
    if (isWhole && !this.oldHeads.has(stream)) return event;
    if (lostAttachment) this.lost.push({ stream, revision, code: 'attachment' });
    const attachments = soundAttachments(meta, event);
    const head = this.saved.headOf(stream);
    const salvaged = { revision, hash, lostCause };
    const mended = {
      ...event,
      revision: head ? head.revision + 1 : 0,
      data: text,
      attachments,
      meta: JSON.stringify({
        salvaged,
        ...meta,
        causedBy: lostCause === undefined ? meta.causedBy : undefined,
        attachments: mapAttachments(attachments, digestOfAttachment),
      }),
    };
    return { ...mended, hash: hashOf(mended, head?.hash) };
  }

  private thinnedText(text: string): string {
    const { of } = JSON.parse(text) as Thinned;
    return of === this.check.archived?.revision ? JSON.stringify({ of, kept: this.check.kept.hex() }) : text;
  }

  /** A range keeps its count, and ends at the nearest events that were saved. */
  private deliveriesText(record: Deliveries): string | undefined {
    const now = (ref: EventRef, side: keyof Hole): EventRef | undefined =>
      this.saved.refOf(ref) ?? (this.check.isArchived(ref) ? ref : this.holeOf(ref)[side]);
    const ranges = record.ranges.flatMap((range) => {
      const [first, last] = [now(range.first, 'after'), now(range.last, 'before')];
      const remains =
        first && last && (this.saved.numberOf(first) ?? 0) <= (this.saved.numberOf(last) ?? Infinity);
      return remains ? [{ ...range, first, last }] : [];
    });
    const through = now(record.through, 'before');
    const behind =
      record.behind &&
      Object.fromEntries(
        Object.entries(record.behind).map(([name, ref]) => [name, (ref && now(ref, 'before')) ?? null]),
      );
    const digest = this.hasLosses || this.rewritten > 0 ? undefined : record.digest;
    return through && JSON.stringify({ ...record, ranges, through, behind, digest });
  }

  /** An event that is gone from the end of its stream shows only when a record names it. */
  private holeOf(ref: EventRef): Hole {
    const key = `${ref.revision} ${ref.stream}`;
    if (!this.holes.has(key)) this.lose(ref, 'missing');
    return this.holes.get(key) ?? this.hole;
  }
}

function soundAttachments(
  { attachments: digests }: EventMeta,
  { attachments = {} }: StoredEvent,
): Attachments | undefined {
  const sound = Object.entries(attachments).filter(
    ([name, one]) => digestOfAttachment(one) === digests?.[name as AttachmentName],
  );
  return sound.length > 0 ? Object.fromEntries(sound) : undefined;
}

function objectIn<T>(json: string): T | undefined {
  try {
    return JSON.parse(json) as T;
  } catch {
    return undefined;
  }
}
