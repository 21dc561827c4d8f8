import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { type BeforeApplicationShutdown, Controller, Headers, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { REJECTED, toCloudEvent } from '@kulkutie/contracts';
import { type EventLog, type Guard, LogProcessor, type StoredEvent, unseal } from '@kulkutie/event-log';
import { kindOfType } from '@kulkutie/kinds';
import { readEvent } from '@kulkutie/read-models';
import { Gate } from '../access/gate';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { API, Route } from '../http/route';
import { TEXT } from '../openapi/schema-forms';
import { Records } from './records';

const MAX_LISTENERS = 64;
const HEARTBEAT_MS = 5000;
const STALL_MS = 30_000;
/** Stands for the start of the log, where no event has an ID to give. */
const START = 'start';

/** Each listener reads the log at its own pace, so one that stalls holds one batch and slows nobody. */
@Controller()
export class LiveController implements BeforeApplicationShutdown {
  private readonly listeners = new Set<ServerResponse>();

  constructor(
    @Inject(Records) private readonly records: Records,
    @Inject(Gate) private readonly gate: Gate,
  ) {}

  @Route({
    method: 'get',
    path: `${API}/live`,
    summary:
      'Server-Sent Events: each new event and rejection as a CloudEvent. It resumes after `Last-Event-ID`',
    needs: 'reader',
    query: ['kinds'],
    answer: TEXT,
    mediaType: 'text/event-stream',
    problems: { 410: 'The log has no event with that `Last-Event-ID`.' },
  })
  async live(
    @Asked() { kinds }: Question,
    @Headers('last-event-id') lastId: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const log = await this.records.log();
    const start = await this.startOf(log, lastId);
    if (this.listeners.size >= MAX_LISTENERS)
      throw new Refusal(503, `${MAX_LISTENERS} clients are listening already`);

    const response = reply.hijack().raw;
    // The client may have left during the wait above, and then no `close` is to come.
    if (response.destroyed) return;
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    response.writeHead(200, { ...(reply.getHeaders() as Record<string, string>), 'x-accel-buffering': 'no' });
    if (reply.request.method === 'HEAD') return void response.end();
    // An ID with no data is no event, but lets a client resume that is cut off before its first one.
    response.write(`retry: 1000\nid: ${start?.id ?? START}\n\n`);
    const heartbeat = setInterval(() => {
      // A token that has been removed must not go on listening.
      if (!this.gate.allows(reply.request, 'reader')) response.destroy();
      else if (!response.writableNeedDrain) response.write(':\n\n');
    }, HEARTBEAT_MS);
    this.listeners.add(response);
    try {
      await new LogProcessor(log, {
        // The client keeps the checkpoint, as its Last-Event-ID.
        checkpoint: { load: () => start?.position },
        handle: (events, guard) => write(response, framesOf(events, kinds, guard), gone.signal),
        setAside: this.records.setAside,
      }).run(gone.signal);
    } finally {
      clearInterval(heartbeat);
      this.listeners.delete(response);
      response.destroy();
    }
  }

  beforeApplicationShutdown(): void {
    for (const response of this.listeners) response.destroy();
  }

  private async startOf(log: EventLog, lastId: string | undefined): Promise<StoredEvent | undefined> {
    if (!lastId) return log.last();
    if (lastId === START) return undefined;
    const row = (await this.records.view({})).byId(lastId);
    if (!row) throw new Refusal(410, 'the log has no event with that Last-Event-ID; connect without it');
    return readEvent(log, row);
  }
}

function framesOf(
  events: readonly StoredEvent[],
  kinds: readonly string[] | undefined,
  guard: Guard,
): string {
  const isWanted = ({ type, imported }: StoredEvent): boolean => {
    const kind = type === REJECTED ? 'rejected' : kindOfType(type);
    return kind !== undefined && !imported && (kinds?.includes(kind) ?? true);
  };
  const frameOf = (event: StoredEvent): string =>
    `id: ${event.id}\ndata: ${JSON.stringify(toCloudEvent(unseal(event)))}\n\n`;
  return events
    .filter(isWanted)
    .map((event) => guard(event.id, () => frameOf(event)) ?? '')
    .join('');
}

async function write(response: ServerResponse, frames: string, gone: AbortSignal): Promise<void> {
  if (frames === '' || response.write(frames)) return;
  const stalled = setTimeout(() => response.destroy(), STALL_MS);
  await once(response, 'drain', { signal: gone }).catch(() => undefined);
  clearTimeout(stalled);
}
