import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { DELIVERIES, eventId } from '@kulkutie/contracts';
import { type EventLog, openEventLog, OrderDigest, refOf, seal, type SealedEvent } from '@kulkutie/event-log';
import type { ExportFile } from './export-reader';
import { exportLog, type ExportOptions } from './export-log';

/** Chains events by their streams. `edit` changes an event's data before it is hashed, as a forger would. */
export function sampleEvents(
  edit: (data: unknown, index: number) => unknown = (data) => data,
): SealedEvent[] {
  const events: SealedEvent[] = [];
  const add = (stream: string, data: unknown, causedBy?: string, type = 'kulkutie.test.v1') => {
    const meta = { time: '2026-01-01T00:00:00.000Z', causedBy };
    const head = events.findLast((event) => event.stream === stream);
    events.push(
      seal(stream, head, { id: eventId(events.length), type, data: edit(data, events.length), meta }),
    );
  };
  add('stations', { name: 'Järvenpää – 5 €' }); // 1
  add('rules', { version: 1 }); // 2
  add('train-1', { track: '4' }); // 3
  add('train-2', { track: '7' }); // 4
  add('train-1', { track: '5' }); // 5
  add('changes', { track: '5' }, events[4]!.id); // 6
  const order = new OrderDigest();
  events.forEach((event) => order.add(event));
  add('deliveries', { through: refOf(events[5]!), ranges: [], digest: order.hex() }, undefined, DELIVERIES); // 7
  add('train-3', { track: '1' }); // 8
  add('train-4', { track: '2' }); // 9
  add('train-4', { track: '3' }); // 10
  return events;
}

const folder = mkdtempSync(join(tmpdir(), 'kulkutie-archive-'));
const logs: EventLog[] = [];
afterAll(async () => {
  await Promise.all(logs.map((log) => log.close()));
  rmSync(folder, { recursive: true });
});

let files = 0;
export const newLogFile = (): string => join(folder, `${files++}.sqlite`);

export async function logOf(
  events: readonly SealedEvent[],
  url = `sqlite:${newLogFile()}`,
): Promise<EventLog> {
  const log = await openEventLog(url);
  logs.push(log);
  await log.append(events.map((event) => ({ events: [event] })));
  return log;
}

export async function exportText(log: EventLog, options?: ExportOptions): Promise<string> {
  let whole = '';
  await exportLog(
    log,
    async (text) => {
      for await (const part of text) whole += part;
    },
    options,
  );
  return whole;
}

/** In chunks of an odd size, which cut through characters and line ends. */
export function fileOf(content: string | Buffer, chunkBytes = 7): ExportFile {
  const bytes = Buffer.from(content);
  const starts = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, n) => n * chunkBytes);
  return {
    name: 'backup.jsonl',
    bytes: () => Readable.from(starts.map((at) => bytes.subarray(at, at + chunkBytes))),
  };
}
