import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Inject, Injectable } from '@nestjs/common';
import { quote } from '@kulkutie/basics';
import { messageOf } from '@kulkutie/errors';
import { SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Refusal } from '../http/problem';
import { Room } from '../http/room';
import { Spool } from './spool';

export const MIB = 1024 * 1024;
const LARGE_BYTES = MIB / 4;
/** These bound memory and disk, however many clients send at once. */
const MAX_BODIES = 256;
const MAX_LARGE_BODIES = 8;
/** A client that stops in the middle must not keep its place. */
const SILENCE_MS = 30_000;

interface Use {
  /** Each has rooms of its own, so that readers cannot keep input out. */
  readonly purpose: 'ingest' | 'check';
  readonly holder: string;
  readonly maxBytes: number;
}

const newRooms = (): { all: Room; large: Room } => ({
  all: new Room(MAX_BODIES),
  large: new Room(MAX_LARGE_BODIES),
});

/** Takes in a request's whole body before any of it is used, so that a refused or broken one has no effect. */
@Injectable()
export class Bodies {
  private readonly rooms = { ingest: newRooms(), check: newRooms() };

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  spool(): Spool {
    return new Spool(this.settings.data);
  }

  async with<Result>(
    request: IncomingMessage,
    { purpose, holder, maxBytes }: Use,
    use: (body: Spool) => Promise<Result>,
  ): Promise<Result> {
    const body = this.spool();
    const { all, large } = this.rooms[purpose];
    const leave = all.enter(holder);
    let leaveLarge;
    try {
      if (!leave) throw busy();
      if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
      for await (const chunk of chunksOf(request)) {
        const length = body.length + chunk.length;
        if (length > maxBytes) throw tooLarge(maxBytes);
        if (length > LARGE_BYTES && !(leaveLarge ??= large.enter(holder))) throw busy();
        await body.write(chunk);
      }
      return await use(body);
    } finally {
      leave?.();
      leaveLarge?.();
      await body.close();
    }
  }
}

async function* chunksOf(request: IncomingMessage): AsyncGenerator<Buffer> {
  const source = decoded(request);
  const silence = setTimeout(() => request.destroy(new Error('the client stopped sending')), SILENCE_MS);
  try {
    for await (const chunk of source.iterator({ destroyOnReturn: false })) {
      silence.refresh();
      yield chunk as Buffer;
    }
  } catch (error) {
    throw new Refusal(400, `the body cannot be read (${messageOf(error)}); nothing was sent`);
  } finally {
    clearTimeout(silence);
    if (source !== request) source.destroy();
    // The rest is read and dropped, as a client that is cut off while it sends never sees the answer.
    request.unpipe().resume();
  }
}

function decoded(request: IncomingMessage): Readable {
  if (/^multipart\//i.test(request.headers['content-type'] ?? '')) {
    throw new Refusal(415, 'the body is a form; send the file itself, as with curl --data-binary @FILE');
  }
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return request;
  if (encoding !== 'gzip')
    throw new Refusal(415, `Content-Encoding is ${quote(encoding)}; it must be gzip, or absent`);
  const gunzip = createGunzip();
  return request.once('error', (error) => gunzip.destroy(error)).pipe(gunzip);
}

function tooLarge(maxBytes: number): Refusal {
  return new Refusal(
    413,
    `the body is larger than ${maxBytes / MIB} MiB; nothing was sent, so send it in parts`,
  );
}

function busy(): Refusal {
  return new Refusal(503, 'too many bodies are being sent at once; nothing was sent, so try again');
}
