import { UserError } from '@kulkutie/errors';
import { freePort, portRefusal } from '@kulkutie/nats-server';
import { flagOf } from '@kulkutie/settings';

/** The port to listen on: the one asked for if it can be had, or any free one for 0. */
export async function usablePort(
  host: string,
  asked: number,
  setting: 'httpPort' | 'natsPort',
): Promise<number> {
  const port = asked || (await freePort(host));
  const refusal = await portRefusal(host, port);
  if (refusal === undefined) return port;
  const wayOut = `choose another with ${flagOf(setting)} (0 takes any free port)`;
  if (refusal === 'EADDRINUSE') {
    const orReuse = setting === 'natsPort' ? ', or name a NATS that is running with --nats-url' : '';
    throw new UserError(`port ${port} is already in use; ${wayOut}${orReuse}`);
  }
  if (refusal === 'EACCES') throw new UserError(`this user may not listen on port ${port}; ${wayOut}`);
  throw new UserError(`--host ${host} is not an address of this machine (${refusal})`);
}
