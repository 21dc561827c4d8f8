import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats, type SenderPause, setPaused, setTrial } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import type { NatsConnection } from '@nats-io/transport-node';
import { nameOf } from '../messages/names';
import { actsOverHttp, askApi } from '../sign-in/platform-api';
import { whoActs } from '../who-acts';

async function change<Answer>(
  settings: Settings,
  path: string,
  isOn: boolean,
  overNats: (nats: NatsConnection, by: string) => Promise<Answer>,
): Promise<Answer> {
  if (actsOverHttp(settings)) return askApi(settings, isOn ? 'PUT' : 'DELETE', `/senders/${path}`);
  const [by, nats] = [await whoActs(settings), await connectNats(settings, 'sender')];
  return overNats(nats, by)
    .catch((error: unknown) => {
      throw new UserError(
        `the change cannot be stored (${messageOf(error)}). See \`kulkutie status\`; both need the platform's key`,
      );
    })
    .finally(() => nats.close());
}

export async function changePause(
  settings: Settings,
  name: string,
  paused: boolean,
  json: boolean,
): Promise<void> {
  const sender = nameOf('the sender name', name);
  const state = await change<SenderPause>(settings, `${sender}/pause`, paused, (nats, by) =>
    setPaused(nats, { sender, paused, by }),
  );
  const text = paused
    ? `${sender} is paused since ${state.since}. Its input waits in the queue until \`kulkutie sender resume ${sender}\`.`
    : `${sender} is not paused. What waited goes on in its order.`;
  console.log(json ? JSON.stringify(state) : text);
}

export async function changeTrial(settings: Settings, name: string, onTrial: boolean): Promise<void> {
  const sender = nameOf('the sender name', name);
  const trial = await change(settings, `${sender}/trial`, onTrial, (nats, by) =>
    setTrial(nats, { sender, onTrial, by }),
  );
  // A mistyped name would otherwise leave the real sender on trial, unnoticed.
  if (!trial) throw new UserError(`${sender} has not been on trial`);
  console.log(
    onTrial
      ? `${sender} is on trial since ${trial.since}. Its messages move nothing until \`kulkutie sender live ${sender}\`.`
      : `${sender} is live since ${trial.until}. What it sent on trial is not passed on.`,
  );
}
