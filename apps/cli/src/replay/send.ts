import { connectNats } from '@kulkutie/nats';
import { sendAgain } from '@kulkutie/replay';
import type { Settings } from '@kulkutie/settings';
import { startProgress } from '../progress';
import { type Flags, replayOptionsOf, withLog } from './flags';
import { counted } from './text';

export async function send(destination: string, flags: Flags, settings: Settings): Promise<void> {
  const progress = startProgress();
  await withLog(settings, replayOptionsOf(flags, progress), async (log, options) => {
    const nats = await connectNats(settings, 'replay');
    const result = await sendAgain({ log, nats, settings }, destination, options).finally(() => nats.close());
    const { sent, subjects, stream, firstSequence, lastSequence } = result;
    const text =
      sent === 0
        ? `The period has no events for ${destination}.`
        : `Sent ${counted(sent, 'event')} on ${subjects}: messages ${firstSequence} to ${lastSequence} of the stream ${stream}.`;
    progress.done();
    console.log(flags.json ? JSON.stringify(result) : text);
  });
}
