import { once } from 'node:events';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import Fastify from 'fastify';
import { waitFor } from '@kulkutie/test-basics';
import { limitUnreadAnswers } from './unread-answers';

it('cuts off the callers who have left too much unread, the oldest first', async () => {
  // Far more than the kernel's buffers take.
  const answer = Buffer.alloc(32 * 2 ** 20);
  const [fastify, sockets, responses] = [Fastify({ forceCloseConnections: true }), [], []];
  limitUnreadAnswers(fastify, answer.length);
  fastify.get('/', (request) => (sockets.push(request.raw.socket), answer));
  const url = await fastify.listen({ host: '127.0.0.1', port: 0 });
  try {
    while (responses.length < 3) responses.push(...(await once(get(url, { agent: false }), 'response')));
    await waitFor(() => sockets[1].destroyed);
    expect(sockets.map(({ destroyed }) => destroyed)).toEqual([true, true, false]);
    expect((await buffer(responses[2])).length).toBe(answer.length);
  } finally {
    for (const response of responses) response.destroy();
    await fastify.close();
  }
});
