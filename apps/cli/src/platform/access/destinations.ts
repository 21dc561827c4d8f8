import { existsSync } from 'node:fs';
import { jetstreamManager } from '@nats-io/jetstream';
import { keyFileOf } from '@kulkutie/access';
import { ALL, jetStreams } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import { parseRules } from '@kulkutie/routing-rules';
import { readTextFile, rulesFileOf, type Settings } from '@kulkutie/settings';

async function runningDestinations(settings: Settings, accessFile: string): Promise<string[]> {
  const natsCreds = settings.natsCreds ?? keyFileOf(accessFile, 'platform');
  const nats = await connectNats({ ...settings, natsCreds }, 'access', { timeout: 1000, reconnect: false });
  try {
    const prefix = jetStreams.out('');
    const names = await (await jetstreamManager(nats, { checkAPI: false })).streams.names().next();
    return names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  } finally {
    await nats.close();
  }
}

function destinationsInFile(settings: Settings): string[] {
  const file = rulesFileOf(settings);
  if (!existsSync(file)) throw new UserError(`--rules names ${file}, and there is no such file`);
  const parsed = parseRules(readTextFile(file));
  return parsed.ok ? parsed.rules.destinations.map(({ name }) => name) : [];
}

/** Only a warning, as the rules may come later. It asks a running platform, and otherwise goes by the rules file. */
export async function warnOfUnknownDestination(
  destination: string,
  settings: Settings,
  accessFile: string,
): Promise<void> {
  const running = await runningDestinations(settings, accessFile).catch(() => []);
  const known = running.length > 0 ? running : [ALL, ...destinationsInFile(settings)];
  if (known.includes(destination)) return;
  console.error(
    `Warning: the destination ${destination} is unknown, so the subscriber gets nothing until a rule names it. ` +
      `The known ones are ${known.join(', ')}.`,
  );
}
