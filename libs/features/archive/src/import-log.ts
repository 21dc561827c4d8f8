import { RULES_STREAM } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  type Append,
  archiveOf,
  charactersOf,
  type EventLog,
  isFirstRules,
  type Position,
  positionOf,
  RevisionConflict,
  type SealedEvent,
} from '@kulkutie/event-log';
import { verifyExport } from './export-file';
import { type ExportChain, ExportReader } from './export-reader';
import type { Findings } from './log-check';
import type { Seal } from './seal';
import { type CheckOptions, verifyLog } from './verify-log';

/** Small enough that a running platform never waits long for the lock. */
const BATCH_EVENTS = 500;
const BATCH_CHARACTERS = 2_000_000;

const WAY_OUT =
  'Import into an empty log: give a new --data folder or --log-url, and start the platform afterwards';

export interface ImportResult extends Findings {
  /** Where the damage is. Nothing is written from a damaged file. */
  readonly checked: 'file' | 'log';
  readonly added: number;
  /** Of the whole log afterwards, which may hold more than the file. */
  readonly logSeal?: Seal;
}

/** Checks the whole chain, adds what the log lacks of it, and checks the log against the last seal. */
export async function importLog(
  chain: ExportChain,
  openLog: () => Promise<EventLog>,
  options: CheckOptions = {},
): Promise<ImportResult> {
  const { seal, damage, firstRulesHash, before, archived } = await verifyExport(chain, options, openLog);
  if (damage) return { seal, damage, checked: 'file', added: 0 };
  const log = await openLog();
  try {
    const [ownRules] = await log.read(RULES_STREAM, { limit: 1 });
    if (ownRules && firstRulesHash && ownRules.hash !== firstRulesHash) {
      throw new UserError(
        `the log began with other routing rules than ${[chain].flat()[0]?.name}, so nothing was imported. ${WAY_OUT}`,
      );
    }
    if (archived && before === 0 && (!log.thin || (ownRules && !ownRules.imported))) {
      throw new UserError(
        log.thin
          ? `the export is of an archived log, and a platform has started on this one, so nothing was imported. ${WAY_OUT}`
          : 'EventStoreDB cannot hold an archived log. Import the archive files, and then an export --after the last of them',
      );
    }
    const reader = new ExportReader(chain);
    const added = await store(log, lackingEvents(reader, log, before, ownRules !== undefined), (events) =>
      options.onProgress?.('imported', events, reader.share),
    );
    // Rules that the file lacks stand among its events, where its seal cannot allow for them.
    const check = await verifyLog(log, { ...options, seal: ownRules && !firstRulesHash ? undefined : seal });
    return { seal, damage: check.damage, checked: 'log', added, logSeal: check.seal, archived };
  } finally {
    await log.close();
  }
}

/** One of the two must be the first part of the other, and that is known before the first event comes. */
async function* lackingEvents(
  reader: ExportReader,
  log: EventLog,
  before: number,
  hasRules: boolean,
): AsyncIterable<SealedEvent> {
  // What a log keeps of its archived part cannot be counted. The first rules are among that.
  const start = before > 0 ? ((await archiveOf(log))?.events ?? 0) : 0;
  const held = eventsAfterRules(log, start > 0 ? positionOf(start) : undefined);
  for (let passed = Math.max(0, start - Number(hasRules)); passed < before; passed++) await held.next();
  const rules: SealedEvent[] = [];
  for await (const event of reader.entries()) {
    if (!('stream' in event)) continue;
    if (isFirstRules(event)) {
      if (!hasRules) rules.push(event);
      continue;
    }
    const own = await held.next();
    if (own.done) yield* [...rules.splice(0), event];
    else if (own.value.hash !== event.hash) {
      throw new UserError(
        `the log and ${reader.name} have diverged, so nothing was imported: ${reader.place} is ${nameOf(event)}, and in its place the log has ${nameOf(own.value)}. ${WAY_OUT}`,
      );
    }
  }
  yield* rules;
}

async function* eventsAfterRules(log: EventLog, after?: Position): AsyncGenerator<SealedEvent> {
  for await (const batch of log.readAll(after, { parts: 'hashed' }))
    yield* batch.filter((event) => !isFirstRules(event));
}

async function store(
  log: EventLog,
  events: AsyncIterable<SealedEvent>,
  onAdded: (events: number) => void,
): Promise<number> {
  let added = 0;
  let characters = 0;
  const batch: Append[] = [];
  const flush = async (): Promise<void> => {
    characters = 0;
    await log.append(batch).catch((error: unknown) => {
      if (!(error instanceof RevisionConflict)) throw error;
      throw new UserError(
        `the import stopped partway, as ${error.message}; keep senders away while importing. ${WAY_OUT}`,
      );
    });
    added += batch.splice(0).length;
    onAdded(added);
  };
  for await (const event of events) {
    // With no lane, appends keep the file's order.
    batch.push({ events: [event] });
    characters += charactersOf(event);
    if (batch.length >= BATCH_EVENTS || characters >= BATCH_CHARACTERS) await flush();
  }
  await flush();
  return added;
}

function nameOf({ stream, revision, id }: SealedEvent): string {
  return `event ${JSON.stringify(id)} (stream ${JSON.stringify(stream)}, revision ${revision})`;
}
