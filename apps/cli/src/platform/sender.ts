import { readAccessFile, sendersOf } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';
import { setPaused, setTrial } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { nameOf } from '../messages/names';
import { control } from '../sign-in/platform-api';

export async function changePause(
  settings: Settings,
  name: string,
  paused: boolean,
  json: boolean,
): Promise<void> {
  const sender = nameOf('the sender name', name);
  const state = await control(settings, [paused ? 'PUT' : 'DELETE', `/senders/${sender}/pause`], (nats, by) =>
    setPaused(nats, { sender, paused, by }),
  );
  const text = paused
    ? `${sender} is paused since ${state.since}. Its input waits in the queue until \`kulkutie sender resume ${sender}\`.`
    : `${sender} is not paused. What waited goes on in its order.`;
  console.log(json ? JSON.stringify(state) : text);
}

export async function changeTrial(settings: Settings, name: string, onTrial: boolean): Promise<void> {
  const sender = nameOf('the sender name', name);
  const trial = await control(
    settings,
    [onTrial ? 'PUT' : 'DELETE', `/senders/${sender}/trial`],
    (nats, by) => setTrial(nats, { sender, onTrial, by }),
  );
  // A mistyped name would otherwise leave the real sender on trial, unnoticed.
  if (!trial) throw new UserError(`${sender} has not been on trial`);
  // Or leave it live.
  const names = settings.access && sendersOf(readAccessFile(settings.access)).map((one) => one.name);
  if (onTrial && names && !names.includes(sender))
    console.error(
      `kulkutie: no key or token is named ${sender}; the senders are ${names.join(', ') || 'none'}`,
    );
  console.log(
    onTrial
      ? `${sender} is on trial since ${trial.since}. Its messages move nothing until \`kulkutie sender live ${sender}\`.`
      : `${sender} is live since ${trial.until}. What it sent on trial is not passed on.`,
  );
}
