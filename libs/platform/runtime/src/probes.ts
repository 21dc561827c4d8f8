import { once } from 'node:events';
import { createServer } from 'node:http';
import { messageOf, UserError } from '@kulkutie/errors';

export interface Readiness {
  readonly ready: boolean;
  readonly role: string;
}

/** `/health/live` answers while the process does. `/health/ready` is 200 while it works or stands by. */
export async function serveProbes(host: string, port: number, readiness: () => Readiness): Promise<void> {
  const server = createServer((request, response) => {
    const state = readiness();
    const status =
      { '/health/live': 200, '/health/ready': state.ready ? 200 : 503 }[request.url ?? ''] ?? 404;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(state));
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new UserError(`--probe-port ${port} cannot be used: ${messageOf(error)}`);
  }
}
