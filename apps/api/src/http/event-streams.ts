import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Gate } from '../access/gate';
import { Refusal } from './problem';
import { Room } from './room';

const HEARTBEAT_MS = 5000;
const STALL_MS = 30_000;
const MAX_STREAMS = 10_000;

/** One client's Server-Sent Events. A client that takes nothing for half a minute is cut off. */
export class EventStream {
  private readonly closing = new AbortController();
  readonly closed = this.closing.signal;
  private draining?: Promise<void>;

  constructor(private readonly response: ServerResponse) {
    response.once('close', () => this.closing.abort());
  }

  get unsentBytes(): number {
    return this.response.writableLength;
  }

  write(frames: string | Buffer): void {
    if (frames.length === 0 || this.response.write(frames) || this.draining) return;
    const stalled = setTimeout(() => this.close(), STALL_MS);
    const done = (): void => {
      clearTimeout(stalled);
      this.draining = undefined;
    };
    this.draining = once(this.response, 'drain', { signal: this.closed }).then(done, done);
  }

  async drained(): Promise<void> {
    await this.draining;
  }

  close(): void {
    this.response.destroy();
  }
}

/** Opens event streams, keeps them open through proxies, and ends them when the service stops. */
@Injectable()
export class EventStreams implements BeforeApplicationShutdown {
  private readonly streams = new Set<EventStream>();
  /** Callers with no token cannot take the places of those with one. */
  private readonly rooms = { known: new Room(MAX_STREAMS), anyone: new Room(MAX_STREAMS) };

  constructor(@Inject(Gate) private readonly gate: Gate) {}

  /** Undefined when there is nobody to write to. */
  open(reply: FastifyReply): EventStream | undefined {
    const { request, raw: response } = reply;
    // The client may have left while its answer was prepared, and then no `close` is to come.
    if (response.destroyed) return void reply.hijack();
    const leave = this.rooms[this.gate.holder(request) ? 'known' : 'anyone'].enter(request.ip);
    if (!leave) throw new Refusal(503, `${MAX_STREAMS} streams are open already`);
    reply.hijack().raw.once('close', leave);
    // The stream ends with its connection. In chunks, each event would be four writes to every client.
    response.useChunkedEncodingByDefault = false;
    response.writeHead(200, { ...(reply.getHeaders() as Record<string, string>), 'x-accel-buffering': 'no' });
    if (reply.request.method === 'HEAD') return void response.end();
    const stream = new EventStream(response);
    stream.write('retry: 1000\n');
    const roles = this.gate.holder(reply.request)?.roles ?? [];
    const beat = async (): Promise<void> => {
      await this.gate.meet(request);
      // A token that has expired or been removed must not go on listening.
      if (roles.some((role) => !this.gate.allows(request, role))) stream.close();
      else if (!stream.closed.aborted) stream.write(':\n\n');
    };
    const heartbeat = setInterval(() => void beat(), HEARTBEAT_MS);
    this.streams.add(stream);
    response.once('close', () => {
      clearInterval(heartbeat);
      this.streams.delete(stream);
    });
    return stream;
  }

  beforeApplicationShutdown(): void {
    for (const stream of this.streams) stream.close();
  }
}
