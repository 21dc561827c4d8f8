import { Argument, type Command, InvalidArgumentError } from 'commander';
import { normaliseStationCode } from '@kulkutie/basics';
import { listOf } from '@kulkutie/settings';
import { NATS_FLAGS, settingsOf, withSettings } from '../../setting-flags';
import type { AddOptions, Flags } from './edit';
import type { Kind } from './entries';

const KINDS: Kind[] = ['adapter', 'subscriber', 'token'];

const DEFAULT_FILE = '.kulkutie/access/access.json';

/** The flag differs from the setting in having a default. */
function subcommand(parent: Command, name: string, description: string): Command {
  const file = process.env.KULKUTIE_ACCESS?.trim() || DEFAULT_FILE;
  return parent
    .command(name)
    .description(description)
    .option('--access <file>', 'access file (env: KULKUTIE_ACCESS)', file)
    .option('--json', 'print the result as JSON')
    .hook('preAction', async (command) => {
      if (name === 'list') return;
      const { givenToken } = await import('../../sign-in/platform-api');
      if (!givenToken() && !(await import('../../sign-in/saved-login')).savedLogin()) return;
      const { whoActs } = await import('../../who-acts');
      // The way back in when the provider is down starts here, so nobody is refused. The note then has `user@host`.
      const by = await (async () => whoActs(settingsOf(command)))().catch(() => undefined);
      command.setOptionValue('by', by);
    });
}

const withPublicKey = (command: Command): Command =>
  command.option('--public-key <key>', "the holder's own public NKey, in place of a new key file");

const listOr =
  (word: string) =>
  (text: string): string | string[] =>
    text.trim().toLowerCase() === word ? word : listOf(text);

const withLimits = (command: Command): Command =>
  command
    .option(
      '--client-system <names>',
      'the ClientSystem names that it may send, by commas, or any (at first: its own name)',
      listOr('any'),
    )
    .option('--kinds <kinds>', 'the kinds that it may send, by commas, or all (at first: routeset)', (text) =>
      listOr('all')(text.toLowerCase()),
    )
    .option('--stations <codes>', 'the only stations that its messages may name, by commas', (text) =>
      listOf(text).map(normaliseStationCode),
    )
    .option('--rate <n>', 'the most messages a second that are taken from it; the rest wait', Number);

function hours(text: string): number {
  if (/^\d{1,4}(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number of hours, or 0.');
}

const withExpiry = (command: Command): Command =>
  command.option(
    '--expires-days <n>',
    "how long a token works, or never (default: 90 for a reader's or an operator's, else never)",
    (text) => {
      if (text === 'never') return text;
      if (/^\d{1,4}(\.\d+)?$/.test(text) && Number(text) > 0) return Number(text);
      throw new InvalidArgumentError('It must be a number of days above 0, or never.');
    },
  );

function addAddCommands(access: Command): void {
  const add = access.command('add').description('let in an adapter, a subscriber or the holder of a token');
  const adding = (kind: Kind, description: string, name: string): Command =>
    subcommand(add, kind, description)
      .argument('<name>', name)
      .action(async (name: string, options: AddOptions, command: Command) => {
        const { destination, access: file } = options;
        // Before the change, which has `up` restart NATS.
        if (destination)
          await (
            await import('./destinations')
          ).warnOfUnknownDestination(destination, settingsOf(command), file);
        (await import('./edit')).add(kind, name, options);
      });

  withPublicKey(withLimits(adding('adapter', 'let an adapter publish over NATS', 'its sender name')));
  withPublicKey(
    withSettings(
      adding('subscriber', 'let a subscriber read one destination over NATS', "its durable consumer's name"),
      [...NATS_FLAGS, 'rules'],
    ),
  ).requiredOption('--destination <name>', 'the destination that it reads');
  withExpiry(
    withLimits(
      adding(
        'token',
        'make an HTTP token, and print it this once',
        'its holder, and the sender name of its input',
      ),
    ),
  ).requiredOption('--role <roles>', 'screen, reader, sender or operator; several by commas', listOf);
}

export function addAccessCommands(program: Command): void {
  const access = program
    .command('access')
    .summary('say who may send and read')
    .description(
      'Keeps the access file, and writes the NATS permissions (nats-accounts.conf) and the keys beside it.',
    )
    .addHelpText(
      'after',
      `
Example:
  kulkutie access init
  kulkutie access add adapter esko
  kulkutie access add adapter ruma --kinds trackwork,restriction
  kulkutie access add subscriber screens --destination miku
  kulkutie access add token on-call --role operator
  kulkutie up --access .kulkutie/access/access.json`,
    );

  subcommand(access, 'init', "make the access file and the platform's key, unless they are there").action(
    async (flags: Flags) => (await import('./edit')).init(flags),
  );
  addAddCommands(access);
  withLimits(subcommand(access, 'limit', 'change what an adapter or a token may send'))
    .option('--clear', 'first take away every limit, so that it may send all kinds for any system')
    .addArgument(new Argument('<kind>').choices(['adapter', 'token']))
    .argument('<name>')
    .action(async (kind: Kind, name: string, options: AddOptions) =>
      (await import('./edit')).limit(kind, name, options),
    );
  subcommand(access, 'retire', 'end the overlap of a renewed key or token now')
    .addArgument(new Argument('<kind>').choices([...KINDS, 'platform']))
    .argument('[name]')
    .action(async (kind: Kind | 'platform', name: string | undefined, flags: Flags) =>
      (await import('./edit')).retire(kind, name, flags),
    );
  withExpiry(
    withPublicKey(subcommand(access, 'renew', 'replace a key or a token; a subscriber keeps its place')),
  )
    .option('--overlap-hours <n>', 'how long the old one works as well; 0 for one that has leaked', hours, 24)
    .addArgument(new Argument('<kind>').choices([...KINDS, 'platform']))
    .argument('[name]')
    .action(async (kind: Kind | 'platform', name: string | undefined, options: AddOptions) =>
      (await import('./edit')).renew(kind, name, options),
    );
  withSettings(subcommand(access, 'remove', 'shut one out, and delete its durable consumers'), NATS_FLAGS)
    .addArgument(new Argument('<kind>').choices(KINDS))
    .argument('<name>')
    .action(async (kind: Kind, name: string, flags: Flags, command: Command) =>
      (await import('./edit')).remove(kind, name, flags, settingsOf(command)),
    );
  subcommand(access, 'list', 'print who may do what').action(async (flags: Flags) =>
    (await import('./list')).list(flags),
  );
  subcommand(
    access,
    'write',
    'check an access file that was edited, and write nats-accounts.conf again',
  ).action(async (flags: Flags) => (await import('./edit')).write(flags));
}
