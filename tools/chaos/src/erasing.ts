import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import { ALL } from '@kulkutie/contracts';
import { openEventLog } from '@kulkutie/event-log';
import { packageFile } from '@kulkutie/settings';
import { filesHolding, runCli, send, startCli, waitFor } from '@kulkutie/testing';
import type { Expectation } from './expectation';
import type { Fault } from './fault-plan';
import type { Rig } from './rig';

const EXAMPLE = packageFile('examples', 'tampere-track-work-finished.json');
/** Above the simulator's own. */
const FIRST_NUMBER = 900_000_000;

/** Sends a notification with a phone number, kills its erasure partway, repeats that, and looks for the number. */
export async function eraseAndKill(
  { millis, which }: Fault,
  rig: Rig,
  nats: NatsConnection,
  expectation: Expectation,
): Promise<void> {
  const number = FIRST_NUMBER + expectation.events.length;
  const [id, phone] = [`1.2.246.586.7.1.${number}`, `+358 ${number}`];
  const work = { ...(JSON.parse(readFileSync(EXAMPLE, 'utf8')) as object), id, description: `Call ${phone}` };
  await send(nats, 'trackwork', work, { sender: 'sim-ruma' });
  expectation.addErased(work);
  const places = (): Promise<string[]> => placesHolding(rig, `trackwork-${id}`, phone);
  await waitFor(async () => (await places()).some((place) => place.includes(`OUT_${ALL}`)), {
    what: `the check to see ${phone} before it is erased`,
  });

  const args = ['erase', 'notification', id, '--reason', 'campaign', '--archive', rig.archive];
  args.push('--data', rig.data, '--log-url', rig.logUrl, '--nats-url', rig.natsUrl);
  const first = startCli(args);
  const told = nats.subscribe(`kulkutie.out.${ALL}.erasure.>`, { max: 1 });
  await Promise.race([first.ended, told[Symbol.asyncIterator]().next()]);
  told.unsubscribe();
  await pause(millis * which);
  await first.stop('SIGKILL');
  const { code, stdout, stderr } = await runCli(args);
  if (code !== 0) throw new Error(`kulkutie erase: ${stdout}${stderr}`.trim());
  let left: string[] = [];
  // A cluster's other nodes delete a moment later.
  await waitFor(async () => (left = await places()).length === 0, { timeoutMs: 10_000 }).catch(() => {
    throw new Error(`after its erasure, ${phone} is still in ${left.join(', ')}`);
  });
}

async function placesHolding(rig: Rig, stream: string, text: string): Promise<string[]> {
  const log = await openEventLog(rig.logUrl, { mustExist: true });
  const events = await log.read(stream, { parts: 'original' }).finally(() => log.close());
  const isLogged = events.some(({ data, original }) => data.includes(text) || original?.includes(text));
  // A cluster's Raft logs are out of reach.
  const files = [rig.data, ...rig.natsFolders]
    .flatMap((folder) => filesHolding(folder, [text]))
    .filter((path) => !path.includes('/_js_/'));
  return isLogged ? ['the log', ...files] : files;
}
