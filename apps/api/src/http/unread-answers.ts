import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** Node looks for progress when this has passed, so a caller who takes nothing is cut off within twice as long. */
const STALL_MS = 15_000;
const MAX_UNREAD_BYTES = 64 * 2 ** 20;
/** A caller who reads has a large answer within this time, however many ask at once. */
const GRACE_MS = 2000;

/** An answer stays in memory until its caller has read it. So those who do not read are cut off, the slowest first. */
export function limitUnreadAnswers(fastify: FastifyInstance, maxBytes = MAX_UNREAD_BYTES): void {
  /** By connection, the oldest first. One may have many answers waiting, as a caller can ask ahead. */
  const unread = new Map<Socket, { bytes: number; readonly since: number }>();
  fastify.addHook('onSend', (request, { raw: response }, payload, done) => {
    const { socket } = request.raw;
    response.setTimeout(STALL_MS, () => socket.destroy());
    const bytes = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload.length : 0;
    const held = unread.get(socket) ?? { bytes: 0, since: performance.now() };
    if (bytes > 0) {
      held.bytes += bytes;
      unread.set(socket, held);
      response.once('close', () => (held.bytes -= bytes) === 0 && unread.delete(socket));
    }
    done();
  });
  const sweep = setInterval(() => {
    for (const socket of unread.keys()) if (socket.destroyed) unread.delete(socket);
    let total = [...unread.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const [socket, { bytes, since }] of unread) {
      if (total <= maxBytes || performance.now() - since < GRACE_MS) break;
      socket.destroy();
      total -= bytes;
    }
  }, 1000).unref();
  fastify.addHook('onClose', async () => clearInterval(sweep));
}
