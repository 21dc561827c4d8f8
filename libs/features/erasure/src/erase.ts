import type { NatsConnection } from '@nats-io/transport-node';
import type { ArchiveFile, LogEvent, Origin } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { archiveRecords, erasuresIn, type EventLog, filesOf, type StoredEvent } from '@kulkutie/event-log';
import type { Erasure } from '@kulkutie/kinds';
import { openReadModels, scrubReadModels } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { ArchiveFiles } from './in-archive';
import { finishInLog } from './in-log';
import { NatsSweep } from './in-nats';
import { type Logged, nothingOf, record, type Recorded, type Request } from './record';
import { selectInLog } from './select';

export interface Places {
  readonly settings: Settings;
  readonly log: EventLog;
  /** Gives nothing where no NATS has had this log's events. */
  connect(): Promise<NatsConnection | undefined>;
}

export interface Erased {
  /** The IDs of the erasures that were logged just now, how many events they name, and who is told. */
  readonly erasures: readonly string[];
  readonly events: number;
  readonly destinations: readonly string[];
  /** How many were taken out of NATS. */
  readonly messages: number;
  /** Where the text may still be. Running it again finishes the work. */
  readonly left: readonly string[];
  readonly notes: readonly string[];
}

const SCAVENGE = 'EventStoreDB keeps the bytes until you scavenge every node';

/** With no request, it does all the log's erasures again. Safe to kill and to repeat. */
export async function erase(places: Places, request?: Request): Promise<Erased> {
  const { settings, log } = places;
  const archive = new ArchiveFiles(settings.archive);
  const known = await erasuresIn(log);
  const recorded = request && (await selectAndRecord(places, archive, request, known));
  const { earlier, logged } = recorded ?? { earlier: known, logged: [] };
  const erasures = [...earlier, ...logged];
  const left = [recorded?.left];
  let inNats: Swept | undefined;
  if (erasures.length > 0) {
    const { origins, left: inLog } = await finishInLog(log, erasures);
    left.push(
      inLog,
      (await scrubReadModels(settings, log)) ? undefined : "the read models' write-ahead file",
    );
    inNats = await sweepNats(places, erasures, origins);
    const times = [...(recorded?.times ?? []), ...origins.map(({ recordedAt }) => recordedAt)];
    const files = filesOf(await archiveRecords(log));
    await archive.finish(recorded ? files.filter((file) => holdsAny(file, times)) : files, erasures);
    // Read again, as an archiving may have logged files while those were rewritten.
    left.push(...archive.unrecorded(filesOf(await archiveRecords(log))));
  }
  return {
    erasures: logged.map(({ id }) => id),
    events: logged.reduce((sum, { data }) => sum + data.events.length, 0),
    destinations: [...new Set(logged.flatMap(({ data }) => data.destinations))],
    messages: inNats?.removed ?? 0,
    left: [...new Set([...left, ...(inNats?.left ?? []), ...archive.left])].filter(
      (one) => one !== undefined,
    ),
    notes: [...(inNats?.notes ?? []), ...(log.scrub || erasures.length === 0 ? [] : [SCAVENGE])],
  };
}

function holdsAny(file: ArchiveFile, times: readonly number[]): boolean {
  const [from, to] = [Date.parse(file.from), Date.parse(file.to)];
  return times.some((time) => time >= from && time <= to);
}

async function selectAndRecord(
  { settings, log }: Places,
  archive: ArchiveFiles,
  request: Request,
  known: readonly LogEvent<Erasure>[],
): Promise<Recorded> {
  const { subject } = request;
  const models = await openReadModels(settings, log);
  async function* selected(): AsyncIterable<StoredEvent> {
    let found: number | undefined;
    for await (const event of selectInLog(log, models.view(), subject)) {
      found ??= event.recordedAt;
      yield event;
    }
    const files = filesOf(await archiveRecords(log)).filter((file) => {
      if ('before' in subject)
        return Date.parse(file.from) < subject.before && Date.parse(file.to) >= (subject.since ?? 0);
      // A rejection that shares its payload may have left the log.
      return 'notification' in subject || found === undefined || holdsAny(file, [found]);
    });
    yield* archive.select(files, subject, models.view());
  }
  const recorded = await record(log, request, selected(), known).finally(() => models.close());
  if ('before' in subject || recorded.earlier.length + recorded.logged.length > 0) return recorded;
  throw nothingOf(subject, archive.left);
}

type Swept = Pick<NatsSweep, 'removed' | 'left' | 'notes'>;

async function sweepNats(
  { log, connect }: Places,
  erasures: readonly Logged[],
  origins: readonly Origin[],
): Promise<Swept | undefined> {
  const sought = {
    ids: new Set(erasures.flatMap(({ data }) => data.events.map(({ id }) => id))),
    notifications: new Set(erasures.flatMap(({ data }) => data.notificationId ?? [])),
    origins,
    end: (await log.last('none'))?.position ?? '',
  };
  try {
    const nats = await connect();
    return nats && (await NatsSweep.run(nats, sought).finally(() => nats.close()));
  } catch (error) {
    return { removed: 0, left: [`NATS's streams: ${messageOf(error)}`], notes: [] };
  }
}
