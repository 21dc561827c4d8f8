import { RULES_STREAM } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  type Append,
  type EventLog,
  isFirstRules,
  RevisionConflict,
  type SealedEvent,
} from '@kulkutie/event-log';
import { type ExportFile, ExportReader, verifyExport } from './export-file';
import type { Findings } from './log-check';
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
}

/** Checks the whole file, adds what the log lacks of it, and checks the log against the file's seal. */
export async function importLog(
  file: ExportFile,
  openLog: () => Promise<EventLog>,
  options: CheckOptions = {},
): Promise<ImportResult> {
  const { seal, damage, firstRulesHash } = await verifyExport(file, options);
  if (damage) return { seal, damage, checked: 'file', added: 0 };
  const log = await openLog();
  try {
    const [ownRules] = await log.read(RULES_STREAM, { limit: 1 });
    if (ownRules && firstRulesHash && ownRules.hash !== firstRulesHash) {
      throw new UserError(
        `the log began with other routing rules than ${file.name}, so nothing was imported. ${WAY_OUT}`,
      );
    }
    const added = await store(log, lackingEvents(file, log, ownRules !== undefined), options);
    // Rules that the file lacks stand among its events, where its seal cannot allow for them.
    const check = await verifyLog(log, { ...options, seal: ownRules && !firstRulesHash ? undefined : seal });
    return { seal, damage: check.damage, checked: 'log', added };
  } finally {
    await log.close();
  }
}

/** One of the two must be the first part of the other, and that is known before the first event comes. */
async function* lackingEvents(
  file: ExportFile,
  log: EventLog,
  hasRules: boolean,
): AsyncIterable<SealedEvent> {
  const reader = new ExportReader(file);
  const held = eventsAfterRules(log);
  const rules: SealedEvent[] = [];
  for await (const event of reader.events()) {
    if (isFirstRules(event)) {
      if (!hasRules) rules.push(event);
      continue;
    }
    const own = await held.next();
    if (own.done) yield* [...rules.splice(0), event];
    else if (own.value.hash !== event.hash) {
      throw new UserError(
        `the log and ${file.name} have diverged, so nothing was imported: line ${reader.line} is ${nameOf(event)}, and in its place the log has ${nameOf(own.value)}. ${WAY_OUT}`,
      );
    }
  }
  yield* rules;
}

async function* eventsAfterRules(log: EventLog): AsyncGenerator<SealedEvent> {
  for await (const batch of log.readAll()) yield* batch.filter((event) => !isFirstRules(event));
}

async function store(
  log: EventLog,
  events: AsyncIterable<SealedEvent>,
  { onProgress }: CheckOptions,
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
    onProgress?.('imported', added);
  };
  for await (const event of events) {
    // With no lane, appends keep the file's order.
    batch.push({ events: [event] });
    characters += event.data.length + event.meta.length;
    if (batch.length >= BATCH_EVENTS || characters >= BATCH_CHARACTERS) await flush();
  }
  await flush();
  return added;
}

function nameOf({ stream, revision, id }: SealedEvent): string {
  return `event ${JSON.stringify(id)} (stream ${JSON.stringify(stream)}, revision ${revision})`;
}
