import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

/** Why nothing can listen there, as a system error code, or undefined if the port is free. */
export function portRefusal(host: string, port: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    server.listen(port, host, () => server.close(() => resolve(undefined)));
  });
}

const handedOut = new Set<number>();

/** Below the range that the system gives to outgoing connections, so that it stays free across a restart. */
export async function freePort(host = '127.0.0.1'): Promise<number> {
  for (;;) {
    const port = randomInt(10_100, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if ((await portRefusal(host, port)) !== 'EADDRINUSE') return port;
  }
}
