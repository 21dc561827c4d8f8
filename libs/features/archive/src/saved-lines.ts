import { pipeline } from 'node:stream';
import { constants, createBrotliDecompress, createGunzip } from 'node:zlib';
import { codeOf } from '@kulkutie/errors';
import { decodeText, utf16Of } from '@kulkutie/formats';
import { BadLine } from './export-format';
import { PARTIAL } from './partial-files';

/** The largest event, with every character escaped, fits. */
const MAX_LINE_BYTES = 8 * 1024 * 1024;

/** The lines of a file however it was saved: compressed, UTF-8, UTF-16 or Windows-1252, with any line ends. */
export async function* savedLines(bytes: AsyncIterable<Buffer>, name = ''): AsyncIterable<string> {
  let rest = '';
  // Latin-1 keeps each byte as one character, until a whole line shows its encoding.
  for await (const chunk of asUtf8(unzipped(bytes, name))) {
    const lines = (rest + chunk.toString('latin1')).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? '';
    for (const line of lines) yield decode(line);
    if (rest.length > MAX_LINE_BYTES) throw new BadLine(`is longer than ${MAX_LINE_BYTES} bytes`);
  }
  yield decode(rest);
}

function decode(line: string): string {
  return decodeText(Buffer.from(line, 'latin1')).trim();
}

async function* unzipped(bytes: AsyncIterable<Buffer>, name: string): AsyncIterable<Buffer> {
  const [start, whole] = await peek(bytes);
  // Brotli has no mark of its own.
  const isBrotli = name.replace(PARTIAL, '').endsWith('.br');
  if (!isBrotli && (start[0] !== 0x1f || start[1] !== 0x8b)) return yield* whole;
  const chunkSize = 256 * 1024;
  const params = { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 };
  try {
    yield* pipeline(
      whole,
      isBrotli ? createBrotliDecompress({ chunkSize, params }) : createGunzip({ chunkSize }),
      () => undefined,
    );
  } catch (error) {
    if (!/^(Z_|ERR__?ERROR_)/.test(codeOf(error))) throw error;
    throw new BadLine('cannot be unzipped: the file was cut short or changed');
  }
}

async function* asUtf8(bytes: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const [start, whole] = await peek(bytes);
  const encoding = utf16Of(start);
  if (!encoding) return yield* whole;
  const decoder = new TextDecoder(encoding);
  for await (const chunk of whole) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** The first chunk, and all of them. */
async function peek(bytes: AsyncIterable<Buffer>): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const chunks = bytes[Symbol.asyncIterator]();
  const first = await chunks.next();
  const start = first.done ? Buffer.alloc(0) : first.value;
  async function* whole(): AsyncIterable<Buffer> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return [start, whole()];
}
