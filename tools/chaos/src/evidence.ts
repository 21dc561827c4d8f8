import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import {
  type CloudEvent,
  jetStreams,
  REJECTED,
  type Rejection,
  REJECTIONS,
  SET_ASIDE,
  STUB,
} from '@kulkutie/contracts';
import { type Erasure, kindOfType } from '@kulkutie/kinds';
import { readArchiveFile } from '@kulkutie/archive';
import { archiveOf, asRead, openEventLog, positionOf, type StoredEvent, unseal } from '@kulkutie/event-log';
import { markOf } from '@kulkutie/simulator';
import type { Evidence, Sighting } from './checker';
import { erasureMark, type Expectation, impactMark, rejectionMark } from './expectation';
import type { Rig } from './rig';

export function streamOf(destination: string): string {
  return destination === REJECTIONS ? jetStreams.rejected : jetStreams.out(destination);
}

/** Collects the events of one place. What is only for the record, such as a judgement, is left out. */
class Sightings {
  readonly all: Sighting[] = [];
  private readonly rejectionIds = new Map<string, string[]>();

  add({ id, type, data }: Pick<CloudEvent, 'id' | 'type' | 'data'>): void {
    const kind = kindOfType(type);
    if (kind === 'impact') this.all.push({ id, label: impactMark(id).label });
    else if (kind === 'erasure')
      this.all.push({ id, label: erasureMark((data as Erasure).notificationId).label });
    else if (kind) this.all.push({ id, label: markOf(kind, data).label });
    else if (type === SET_ASIDE) this.all.push({ id, label: `set aside ${JSON.stringify(data)}` });
    else if (type === REJECTED) {
      const rejection = data as Rejection;
      const labelOf = (copy: number): string => rejectionMark(rejection, rejection.index, copy).label;
      const ids = [...new Set([...(this.rejectionIds.get(labelOf(1)) ?? []), id])];
      this.rejectionIds.set(labelOf(1), ids);
      this.all.push({ id, label: labelOf(ids.indexOf(id) + 1) });
    }
  }
}

/** Every event that was logged: those in the archive's files, and then those that came after them. */
async function* history({ logUrl, archive }: Rig): AsyncIterable<StoredEvent> {
  const log = await openEventLog(logUrl, { mustExist: true });
  try {
    const { files = [], events } = (await archiveOf(log)) ?? {};
    for (const file of files)
      for await (const batch of readArchiveFile(archive, file))
        yield* batch.map((event) => asRead(event, 'text'));
    for await (const batch of log.readAll(events ? positionOf(events) : undefined)) yield* batch;
  } finally {
    await log.close();
  }
}

/** How many events only the archive has. */
export async function countArchived({ logUrl }: Rig): Promise<number> {
  const log = await openEventLog(logUrl, { mustExist: true });
  let held = 0;
  try {
    for await (const batch of log.readAll(undefined, { parts: 'none' }))
      held += batch.filter(({ type }) => type !== STUB).length;
    return ((await log.countAfter?.(undefined)) ?? held) - held;
  } finally {
    await log.close();
  }
}

async function readLog(rig: Rig): Promise<Sighting[]> {
  const sightings = new Sightings();
  for await (const event of history(rig)) sightings.add(unseal(event));
  return sightings.all;
}

/** Whether the log had impacts that were not yet expected. */
export async function expectLoggedImpacts(rig: Rig, expectation: Expectation): Promise<boolean> {
  const known = expectation.events.length;
  for await (const event of history(rig))
    if (kindOfType(event.type) === 'impact') expectation.addImpact(event.id, unseal(event).data);
  return expectation.events.length > known;
}

async function readStream(nats: NatsConnection, stream: string): Promise<Sighting[]> {
  const sightings = new Sightings();
  const manager = await jetstreamManager(nats);
  const { state } = await manager.streams.info(stream);
  if (state.messages === 0) return [];
  const consumer = await manager.jetstream().consumers.get(stream);
  for await (const message of await consumer.consume({ max_messages: 1000 })) {
    sightings.add(message.json<CloudEvent>());
    if (message.info.pending === 0) break;
  }
  return sightings.all;
}

export async function gatherEvidence(
  nats: NatsConnection,
  rig: Rig,
  destinations: readonly string[],
): Promise<Evidence> {
  const streams = new Map<string, Sighting[]>();
  for (const name of destinations) streams.set(name, await readStream(nats, streamOf(name)));
  return { log: await readLog(rig), streams };
}
