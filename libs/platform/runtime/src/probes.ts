import { once } from 'node:events';
import { createServer } from 'node:http';
import { messageOf, UserError } from '@kulkutie/errors';

/** An orchestrator asks from outside a container and with no token, so by default on every address, and learns only yes or no. */
export async function serveProbes(
  host: string | undefined,
  port: number,
  isReady: () => boolean,
): Promise<void> {
  const server = createServer((request, response) => {
    const ready = isReady();
    const status = { '/health/live': 200, '/health/ready': ready ? 200 : 503 }[request.url ?? ''] ?? 404;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ ready }));
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new UserError(`--probe-port ${port} cannot be used: ${messageOf(error)}`);
  }
}
