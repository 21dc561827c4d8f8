import { currentAuthor } from '@kulkutie/access';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats, setPaused } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { nameOf } from '../messages/names';

export async function changePause(
  settings: Settings,
  name: string,
  paused: boolean,
  json: boolean,
): Promise<void> {
  const sender = nameOf('the sender name', name);
  const nats = await connectNats(settings, 'sender');
  try {
    const state = await setPaused(nats, { sender, paused, by: currentAuthor() }).catch((error: unknown) => {
      throw new UserError(
        `the pause cannot be stored (${messageOf(error)}). See \`kulkutie status\`; both need the platform's key`,
      );
    });
    const text = paused
      ? `${sender} is paused since ${state.since}. Its input waits in the queue until \`kulkutie sender resume ${sender}\`.`
      : `${sender} is not paused. What waited goes on in its order.`;
    console.log(json ? JSON.stringify(state) : text);
  } finally {
    await nats.close();
  }
}
