import { Argument, type Command } from 'commander';
import { INPUT_KINDS } from '@kulkutie/kinds';
import { ACT_FLAGS, LOG_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { Flags } from './mapping';

export function addMappingCommands(program: Command): void {
  const mapping = program.command('mapping').description("turn a sender's own format into ours");
  const load = (): Promise<typeof import('./mapping')> => import('./mapping');
  const add = (name: string, sender: string, kind: string): Command =>
    mapping
      .command(name)
      .argument(sender, 'the sender name')
      .addArgument(new Argument(kind, 'the kind of message').choices(INPUT_KINDS))
      .option('--json', 'print the result as JSON');

  withSettings(add('apply', '<sender>', '<kind>'), ACT_FLAGS)
    .description("put a JSONata file in force for a sender's messages; exit 1 if it is faulty")
    .argument('<file>', 'the mapping')
    .action(async (sender: string, kind: string, file: string, flags: Flags, command: Command) =>
      (await load()).change({ sender, kind, file }, flags, settingsOf(command)),
    );

  withSettings(add('remove', '<sender>', '<kind>'), ACT_FLAGS)
    .description("take a sender's messages as they are")
    .action(async (sender: string, kind: string, flags: Flags, command: Command) =>
      (await load()).change({ sender, kind }, flags, settingsOf(command)),
    );

  withSettings(add('show', '[sender]', '[kind]'), LOG_FLAGS)
    .description('list the mappings in force, or print one as it was written')
    .action(async (sender: string | undefined, kind: string | undefined, flags: Flags, command: Command) =>
      (await load()).show({ sender, kind }, flags, settingsOf(command)),
    );
}
