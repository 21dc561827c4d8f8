import { Argument, type Command } from 'commander';
import { listOf } from '@kulkutie/settings';
import { NATS_FLAGS, settingsOf, withSettings } from '../../setting-flags';
import type { AddOptions, Flags, Kind } from './edit';

const KINDS: Kind[] = ['adapter', 'subscriber', 'token'];

const DEFAULT_FILE = '.kulkutie/access/access.json';

/** The flag differs from the setting in having a default. */
function subcommand(parent: Command, name: string, description: string): Command {
  const file = process.env.KULKUTIE_ACCESS?.trim() || DEFAULT_FILE;
  return parent
    .command(name)
    .description(description)
    .option('--access <file>', 'access file (env: KULKUTIE_ACCESS)', file)
    .option('--json', 'print the result as JSON');
}

const withPublicKey = (command: Command): Command =>
  command.option('--public-key <key>', "the holder's own public NKey, in place of a new key file");

const withClientSystems = (command: Command): Command =>
  command.option(
    '--client-system <names>',
    'the only ClientSystem names that it may send, by commas',
    listOf,
  );

function addAddCommands(access: Command): void {
  const add = access.command('add').description('let in an adapter, a subscriber or the holder of a token');
  const adding = (kind: Kind, description: string, name: string): Command =>
    subcommand(add, kind, description)
      .argument('<name>', name)
      .action(async (name: string, options: AddOptions) => (await import('./edit')).add(kind, name, options));

  withPublicKey(withClientSystems(adding('adapter', 'let an adapter publish over NATS', 'its sender name')));
  withPublicKey(
    adding('subscriber', 'let a subscriber read one destination over NATS', "its durable consumer's name"),
  ).requiredOption('--destination <name>', 'the destination that it reads');
  withClientSystems(
    adding(
      'token',
      'make an HTTP token, and print it this once',
      'its holder, and the sender name of its input',
    ),
  ).requiredOption('--role <roles>', 'reader, sender or operator; several by commas', listOf);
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
  kulkutie access add adapter esko --client-system ESKO
  kulkutie access add subscriber screens --destination miku
  kulkutie access add token on-call --role operator
  kulkutie up --access .kulkutie/access/access.json`,
    );

  subcommand(access, 'init', "make the access file and the platform's key, unless they are there").action(
    async (flags: Flags) => (await import('./edit')).init(flags),
  );
  addAddCommands(access);
  withPublicKey(subcommand(access, 'renew', 'replace a key or a token; a subscriber keeps its place'))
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
