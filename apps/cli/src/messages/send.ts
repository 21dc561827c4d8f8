import type { InputKind } from '@kulkutie/kinds';
import { NotQueuedError, Sender, sendInput } from '@kulkutie/client';
import { UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { nameOf } from './names';
import type { Source } from './sources';
import { VerdictReport } from './verdict-report';

export interface SendOptions {
  readonly sender: string;
  readonly timeout: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const NO_VERDICT = 3;

/** Gives the exit code. */
export async function sendSources(
  kind: InputKind,
  sources: readonly Source[],
  options: SendOptions,
  settings: Settings,
): Promise<number> {
  const name = nameOf('--sender', options.sender);
  const nats = await connectNats(settings, 'send');
  const timeoutMs = options.timeout * 1000;
  const sender = new Sender(nats, name, { timeoutMs, retryMs: timeoutMs });
  const report = new VerdictReport(options);
  let unanswered = 0;

  async function sendSource(source: Source): Promise<void> {
    let done = 0;
    try {
      for await (const part of sendInput(sender, kind, source.chunks())) {
        await report.add(source, part.results);
        unanswered += part.unanswered;
        done += part.results.length + part.unanswered;
      }
    } catch (error) {
      if (!(error instanceof NotQueuedError)) throw error;
      const hint = error.reason === 'denied' ? "; give the key's own name as --sender" : '';
      throw new UserError(`sending ${source.name} stopped after ${done} messages: ${error.message}${hint}`);
    }
  }

  try {
    for (const source of sources) await sendSource(source);
  } finally {
    report.finish();
    await nats.close();
  }
  if (unanswered === 0) return report.exitCode;
  console.error(
    `kulkutie: no verdict came within ${options.timeout} s for ${unanswered} of the messages. ` +
      'They are safely queued; `kulkutie status` tells what they wait for.',
  );
  return report.exitCode || NO_VERDICT;
}
