import { buffer } from 'node:stream/consumers';
import { type InputKind, inputDefinitionOf } from '@kulkutie/kinds';
import { NotQueuedError, type Part, Sender, sendInput } from '@kulkutie/client';
import { isRepair } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { actsOverHttp, askApi } from '../sign-in/platform-api';
import { nameOf } from './names';
import type { Source } from './sources';
import { VerdictReport } from './verdict-report';

export interface SendOptions {
  readonly sender: string;
  readonly timeout: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const DEFAULT_SENDER = 'cli';
const NO_VERDICT = 3;

interface Way {
  send(source: Source): AsyncIterable<Part>;
  close?(): Promise<void>;
}

async function overNats(kind: InputKind, name: string, seconds: number, settings: Settings): Promise<Way> {
  const nats = await connectNats(settings, 'send');
  const sender = new Sender(nats, name, { timeoutMs: seconds * 1000, retryMs: seconds * 1000 });
  return { send: (source) => sendInput(sender, kind, source.chunks()), close: () => nats.close() };
}

function overHttp(kind: InputKind, name: string, settings: Settings): Way {
  const path = `/ingest/${kind}${name === DEFAULT_SENDER ? '' : `?sender=${name}`}`;
  return {
    async *send(source) {
      yield {
        unanswered: 0,
        ...(await askApi<Pick<Part, 'results'>>(settings, 'POST', path, await buffer(source.chunks()))),
      };
    },
  };
}

/** Gives the exit code. */
export async function sendSources(
  kind: InputKind,
  sources: readonly Source[],
  options: SendOptions,
  settings: Settings,
): Promise<number> {
  const name = nameOf('--sender', options.sender);
  // An adapter's key, and the platform's for a register, serve under single sign-on too.
  const isDeed = inputDefinitionOf(kind).operatorsOnly || isRepair(name);
  const way =
    (settings.apiUrl ?? (isDeed && actsOverHttp(settings)))
      ? overHttp(kind, name, settings)
      : await overNats(kind, name, options.timeout, settings);
  const report = new VerdictReport(options);
  let unanswered = 0;

  async function sendSource(source: Source): Promise<void> {
    let done = 0;
    try {
      for await (const part of way.send(source)) {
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
    await way.close?.();
  }
  if (unanswered === 0) return report.exitCode;
  console.error(
    `kulkutie: no verdict came within ${options.timeout} s for ${unanswered} of the messages. ` +
      'They are safely queued; `kulkutie status` tells what they wait for.',
  );
  return report.exitCode || NO_VERDICT;
}
