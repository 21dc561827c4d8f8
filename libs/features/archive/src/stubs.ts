import { addDays, DAY_MS, helsinkiDay } from '@kulkutie/basics';
import { periodOf } from '@kulkutie/conflicts';
import { type ArchiveFile, type EventRef, STUB, type Stub } from '@kulkutie/contracts';
import { type EventLog, numberAt, type StoredEvent, timeTextOf, unseal } from '@kulkutie/event-log';
import { hasEnded, type LoggedNotification } from '@kulkutie/kinds';
import { ArchivedMeanwhile } from './archived-part';

/** A train may still be under way, and its messages on theirs. */
const LIVE_DAYS = 2;

// A stream that is none of these stays for good, as the rules and the registers do.
const RUN_STREAMS = ['timetable', 'routeset', 'override', 'judgement', 'undated'];
const RUN = new RegExp(`^(?:${RUN_STREAMS.join('|')})-((\\d{4}-\\d\\d-\\d\\d).*)$`, 's');
const NOTIFICATION = /^(trackwork|restriction)-/;
const ONE_CASE = /^(rejected|conflicts|acknowledgement|trial|setaside)-/;
/** These go on for ever, and only their last event counts. */
const JOURNAL = /^(deliveries$|checkpoint-)/;
/** So many of a journal's events are removed in one transaction. */
const JOURNAL_STEP = 1000;

export interface Bounds {
  /** The number of the last event that may go. */
  readonly last: number;
  /** The present, as the slowest reader of the log sees it. */
  readonly now: number;
  /** A notification stays if it was in force at this time, up to which the archive goes. */
  readonly until: number;
  readonly places: readonly EventRef[];
  /** Their events stay, as the log may have the only copy. */
  readonly missing: readonly ArchiveFile[];
}

/** Of a stream's events that may go. */
interface Span {
  readonly first: StoredEvent;
  last: StoredEvent;
}

export interface Cut {
  readonly stub: StoredEvent;
  /** How many it stands for, beyond those that an earlier one did. */
  readonly events: number;
}

/** Chooses what leaves the log: for each stream that does, the stub that is to stand for it. */
export async function* cutsFor(log: EventLog, bounds: Bounds): AsyncIterable<Cut> {
  const recent = bounds.now - LIVE_DAYS * DAY_MS;
  const liveFrom = addDays(helsinkiDay(bounds.now), -LIVE_DAYS);
  const lastOf = async (stream: string): Promise<StoredEvent | undefined> =>
    (await log.read(stream, { backwards: true, limit: 1, parts: 'none' }))[0];
  const placesIn = (stream: string): number[] =>
    bounds.places.filter((place) => place.stream === stream).map(({ revision }) => revision);
  // A stub serves as a reader's place, as the event did.
  const mayGo = async (stream: string): Promise<boolean> => {
    const { position, revision = 0 } = (await lastOf(stream)) ?? {};
    return numberAt(position) <= bounds.last && placesIn(stream).every((place) => place >= revision);
  };

  async function isOver({ stream, recordedAt }: StoredEvent): Promise<boolean> {
    const [, run, date = ''] = RUN.exec(stream) ?? [];
    // A run goes whole or not at all, so that what stays of it can be audited and decided again.
    if (run)
      return (
        date < liveFrom &&
        (await Promise.all(RUN_STREAMS.map((kind) => mayGo(`${kind}-${run}`)))).every(Boolean)
      );
    if (ONE_CASE.test(stream)) return recordedAt < recent && mayGo(stream);
    if (!NOTIFICATION.test(stream) || !(await mayGo(stream))) return false;
    const latest = await latestIn(log, stream);
    return !latest || !('state' in latest) || hasEnded(latest, Math.min(recent, bounds.until));
  }

  for (const [stream, { first, last }] of await spansIn(log, bounds.last, recent)) {
    const end = numberAt(last.position);
    if (bounds.missing.some((file) => file.first <= end && file.last >= numberAt(first.position))) continue;
    if (JOURNAL.test(stream)) {
      const through =
        Math.min(last.revision + 1, (await lastOf(stream))?.revision ?? 0, ...placesIn(stream)) - 1;
      for (let from = first.revision; from <= through; from += JOURNAL_STEP)
        yield await cutOf(log, stream, from, Math.min(from + JOURNAL_STEP - 1, through));
    } else if (await isOver(last)) yield await cutOf(log, stream, first.revision, last.revision);
  }
}

async function spansIn(log: EventLog, last: number, recent: number): Promise<Map<string, Span>> {
  const spans = new Map<string, Span>();
  for await (const events of log.readAll(undefined, { parts: 'none' })) {
    for (const event of events) {
      const { stream, type, position, recordedAt } = event;
      if (numberAt(position) > last) return spans;
      if (type === STUB || (recordedAt >= recent && JOURNAL.test(stream))) continue;
      spans.set(stream, { first: spans.get(stream)?.first ?? event, last: event });
    }
  }
  return spans;
}

/** A notification's version in force. With none after its stub, that stands for it. */
async function latestIn(log: EventLog, stream: string): Promise<LoggedNotification | Stub | undefined> {
  const versions = (await log.read(stream, { parts: 'body' })).map(
    (event) => unseal<LoggedNotification | Stub>(event).data,
  );
  return versions.findLast((data) => !('change' in data) || data.change.latest);
}

async function cutOf(log: EventLog, stream: string, from: number, revision: number): Promise<Cut> {
  const [oldest] = await log.read(stream, { limit: 1, parts: 'hashed' });
  const [event] = await log.read(stream, { from: revision, limit: 1, parts: 'hashed' });
  if (!oldest || event?.revision !== revision) throw new ArchivedMeanwhile();
  const latest = NOTIFICATION.test(stream) ? await latestIn(log, stream) : undefined;
  const stub: Stub = {
    type: event.type,
    first: oldest.type === STUB ? unseal<Stub>(oldest).data.first : numberAt(oldest.position),
    version: latest?.version,
    ends: latest && 'state' in latest ? periodOf(latest)?.until : latest?.ends,
  };
  const text = { data: JSON.stringify(stub), meta: JSON.stringify({ time: timeTextOf(event) }) };
  return { stub: { ...event, ...text, type: STUB, attachments: undefined }, events: revision - from + 1 };
}
