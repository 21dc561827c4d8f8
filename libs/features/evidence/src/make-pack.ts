import { REJECTED, type Rejection } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  asRead,
  attachmentFault,
  charactersOf,
  ErasedEvents,
  type EventLog,
  hashOf,
  isRemains,
  type StoredEvent,
  unseal,
} from '@kulkutie/event-log';
import { dataOf, DeliveryHistory, erasureOf, type EventRow, storyOf, type View } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { faultOfBody } from './check-pack';
import { type PlainEvent, plainEvent, withhold } from './leaf';
import {
  type EvidencePack,
  isOwnStream,
  PACK_FORMAT,
  type PackBody,
  type PackEvent,
  type PackSubject,
  statementOf,
} from './pack';
import { signNote } from './signed-note';
import { type SignedTree, withSignedTree } from './signer';
import { CannotSign } from './signing-key';

/** A pack is signed and checked in memory, as a whole. */
const MAX_EVENTS = 20_000;
const MAX_CHARACTERS = 100_000_000;

export interface PackSources {
  readonly settings: Settings;
  readonly log: EventLog;
  readonly view: View;
  /** The log itself, where `log` is a copy of a part of it and its archive. */
  readonly whole?: EventLog;
  /** Told how far the tree has come, while it catches up with the log. */
  readonly onProgress?: (events: number) => void;
}

/** Undefined if the log has nothing about the subject. */
export async function makePack(
  sources: PackSources,
  subject: PackSubject,
): Promise<EvidencePack | undefined> {
  const { settings, log, view, onProgress } = sources;
  const through = view.one<{ seq: number | null }>('SELECT max(seq) AS seq FROM events')?.seq ?? 0;
  const { title, story } = storyOf(view, subject);
  if (story.length > MAX_EVENTS) throw tooLarge(`${MAX_EVENTS} events`);
  const told = story.filter((seq) => seq <= through).map((seq) => view.bySeq(seq) as EventRow);
  if (told.length === 0) return undefined;
  const { streams, others } = await ownStreams(sources, subject, told, through);
  const rows = [...told, ...others].sort((a, b) => a.seq - b.seq);

  const sign = async (tree: SignedTree): Promise<EvidencePack> => {
    const body: PackBody = {
      format: PACK_FORMAT,
      title,
      subject,
      madeAt: new Date().toISOString(),
      through,
      streams,
      checkpoint: tree.checkpoint,
      events: await provenEvents(sources, tree, rows, others),
    };
    const fault = faultOfBody(body, tree.key);
    if (fault) throw damaged(fault);
    return { ...body, signature: signNote(statementOf(body), tree.key) };
  };
  return withSignedTree(settings, sources.whole ?? log, sign, onProgress);
}

/** `others` are in those streams but not in the story, such as a route that miku matched to the day before's run. */
async function ownStreams(
  { log, view }: PackSources,
  subject: PackSubject,
  told: readonly EventRow[],
  through: number,
): Promise<{ streams: Record<string, number>; others: Set<EventRow> }> {
  const byId = new Map(told.map((row) => [row.id, row]));
  const streams: Record<string, number> = {};
  const others = new Set<EventRow>();
  for (const stream of new Set(told.map((row) => row.stream))) {
    if (!isOwnStream(subject, stream)) continue;
    for (const { id, revision } of await log.read(stream, { parts: 'body' })) {
      const row = byId.get(id) ?? view.byId(id);
      if (!row || row.seq > through) break;
      streams[stream] = revision + 1;
      if (!byId.has(id)) others.add(row);
    }
  }
  return { streams, others };
}

async function provenEvents(
  { log, view }: PackSources,
  tree: SignedTree,
  rows: readonly EventRow[],
  others: ReadonlySet<EventRow>,
): Promise<PackEvent[]> {
  const history = new DeliveryHistory(view, log);
  const events: PackEvent[] = [];
  let characters = 0;
  for (const row of rows) {
    const index = row.seq - 1;
    const { event: proven, proof } = await tree.prove(index);
    const [stored] = await log.read(row.stream, { from: row.revision, limit: 1, parts: 'stored' });
    if (proven?.id !== row.id) throw damaged(`event ${row.id} is no longer in its place in the log`);
    const event = { ...proven, attachments: stored?.attachments };
    const erasure = erasureOf(view, row.id);
    const isErased = erasure && new ErasedEvents([{ data: dataOf(erasure) }]).explain(event);
    if (!(isErased && isRemains(event)) && !(await fitsItsChain(log, event, view.held !== undefined)))
      throw damaged(`event ${row.id} does not match its hash`);
    const { name, fault } = attachmentFault(unseal(event).meta, event.attachments) ?? {};
    if (name && !(isErased && fault === 'absent'))
      throw damaged(`the ${name} of event ${row.id} is lost or changed`);
    characters += charactersOf(event);
    if (characters > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS / 1e6} MB`);
    const plain = plainEvent(event);
    if (others.has(row)) {
      events.push({ index, ...withhold(withhold(plain, 'data'), 'meta'), deliveries: [], proof });
    } else {
      const deliveries = await history.deliveriesOf(
        row.seq,
        unseal(asRead(event, 'text')),
        event.imported === true,
      );
      events.push({
        index,
        ...(!(isErased && !event.attachments) && holdsWholePayload(plain) ? withoutOriginal(plain) : plain),
        deliveries,
        proof,
      });
    }
  }
  return events;
}

async function fitsItsChain(log: EventLog, event: StoredEvent, isCopy: boolean): Promise<boolean> {
  const [previous] =
    event.revision > 0
      ? await log.read(event.stream, { from: event.revision - 1, limit: 1, parts: 'none' })
      : [];
  // A copy may begin within a stream. The log was checked as it was archived, and the event's leaf is checked here.
  if (isCopy && event.revision > 0 && previous?.revision !== event.revision - 1) return true;
  return hashOf(event, previous?.hash) === event.hash;
}

/** The rejection that many share has every message of its payload as its original, whatever their trains. */
function holdsWholePayload({ type, data }: PlainEvent): boolean {
  return type === REJECTED && (data as Rejection).errors.some(({ code }) => code === 'MANY_REJECTED');
}

/** Where the original is no attachment, it lies in `meta`. */
function withoutOriginal(event: PlainEvent): PlainEvent {
  return event.attachments
    ? { ...event, attachments: { text: event.attachments.text } }
    : withhold(event, 'meta');
}

function damaged(fault: string): CannotSign {
  return new CannotSign(`no pack is signed, as ${fault}; run \`kulkutie verify\``);
}

function tooLarge(limit: string): UserError {
  return new UserError(`a pack holds at most ${limit}; ask for a station's story in shorter periods`);
}
