// A national day of SIRI is tens of megabytes, too much to compress anew for each change. So each trip's piece is
// compressed alone and ends on a whole byte, and such pieces in a row are one deflate stream.
import { constants, crc32, deflateRawSync } from 'node:zlib';

export interface Piece {
  readonly plain: Buffer;
  readonly deflated: Buffer;
}

export interface Body {
  readonly plain: () => Buffer;
  readonly gzipped?: Buffer;
}

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const LAST_BLOCK = deflateRawSync('');

export function pieceOf(content: string | Buffer): Piece {
  const plain = Buffer.from(content);
  // A copy, as zlib's answer keeps a much larger buffer alive.
  return { plain, deflated: Buffer.from(deflateRawSync(plain, { finishFlush: constants.Z_SYNC_FLUSH })) };
}

export function bodyOf(pieces: readonly Piece[]): Body {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(pieces.reduce((sum, { plain }) => crc32(plain, sum), 0));
  trailer.writeUInt32LE(
    pieces.reduce((sum, { plain }) => sum + plain.length, 0),
    4,
  );
  let whole: Buffer | undefined;
  return {
    plain: () => (whole ??= Buffer.concat(pieces.map(({ plain }) => plain))),
    gzipped: Buffer.concat([GZIP_HEADER, ...pieces.map(({ deflated }) => deflated), LAST_BLOCK, trailer]),
  };
}
