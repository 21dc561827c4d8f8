import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { NatsConnection } from '@nats-io/transport-node';
import { shortText } from '@kulkutie/basics';
import { erase, type Erased, type Subject } from '@kulkutie/erasure';
import { openLogOf } from '@kulkutie/event-log';
import { parseNotificationId } from '@kulkutie/kinds';
import { connectNats } from '@kulkutie/nats';
import { LogMark, runningPlatformIn, type Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { pastMomentOf, refuse, valueOf } from '../typed-values';
import { isDailyChore, whoActs } from '../who-acts';

export type What = 'notification' | 'event' | 'before' | 'again';

export interface EraseOptions {
  readonly reason?: string;
  readonly json?: boolean;
}

export async function runErase(
  settings: Settings,
  what: What,
  text: string,
  options: EraseOptions,
): Promise<void> {
  // Years of archive cannot be read every night, so the chore goes on from the last run that left nothing.
  const done = new LogMark<number>(settings, 'erased');
  const request =
    what === 'again'
      ? undefined
      : {
          subject: subjectOf(what, text, isDailyChore ? done.value : undefined),
          reason: valueOf('--reason', options.reason ?? '', shortText(500)),
          author: await whoActs(settings),
        };
  // The first refuses a log that is not there, and the second brings an old one up to a format that can be written.
  const found = await openLog(settings);
  await found.last('none').finally(() => found.close());
  const log = await openLogOf(settings);
  const erased = await erase(
    {
      settings,
      log,
      connect: () => connectToOwn(settings),
    },
    request,
  ).finally(() => log.close());
  console.log(options.json ? JSON.stringify(erased) : textOf(erased));
  for (const place of erased.left) console.error(`kulkutie: NOT ERASED from ${place}`);
  if (erased.left.length > 0) process.exitCode = 1;
  else if (request && 'before' in request.subject) done.set(request.subject.before);
}

function subjectOf(what: What, text: string, since?: number): Subject {
  if (what === 'event') return { event: text.trim().toLowerCase() };
  if (what === 'notification')
    return {
      notification:
        parseNotificationId(text) ?? refuse('the ID', text, 'RT or LR and a number, or a whole ID'),
    };
  return { before: pastMomentOf('the time', text), since };
}

/** A copy of a log in a folder of its own has no NATS, and must not reach for another platform's. */
async function connectToOwn(settings: Settings): Promise<NatsConnection | undefined> {
  const { data, natsUrl, natsPort, logUrl } = settings;
  const hasRun = ['nats', 'read-models'].some((name) => existsSync(join(data, name)));
  if (natsUrl ?? natsPort ?? runningPlatformIn(data)) return connectNats(settings, 'erase');
  if (hasRun || logUrl) throw new Error(`no platform is running in ${data}; start it, or give --nats-url`);
  return undefined;
}

function textOf({ erasures, events, destinations, messages, left, notes }: Erased): string {
  return [
    erasures.length > 0
      ? `erased the free text and originals of ${events} ${events === 1 ? 'event' : 'events'}`
      : 'nothing new to erase',
    ...erasures.map((id) => `erasure: ${id}`),
    ...(erasures.length > 0 ? [`to be told: ${['all', ...destinations].join(', ')}`] : []),
    `messages taken out of NATS: ${messages}`,
    ...notes.map((note) => `note: ${note}`),
    left.length > 0
      ? 'A copy is left. Mend the cause, and run this again.'
      : "Backups, exports, evidence packs and the destinations' own copies are out of reach.",
  ].join('\n');
}
