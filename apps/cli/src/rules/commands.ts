import type { Command } from 'commander';
import { listOf } from '@kulkutie/settings';
import { ACT_FLAGS, LOG_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { Flags } from './rules';

export function addRulesCommands(program: Command): void {
  const rules = program.command('rules').description('check, apply or show routing rules');
  const load = (): Promise<typeof import('./rules')> => import('./rules');

  rules
    .command('check <file>')
    .description('check a rules file, with nothing running; exit 1 if it is faulty')
    .option('--json', 'print the result as JSON')
    .action(async (file: string, flags: Flags) => (await load()).check(file, flags));

  withSettings(rules.command('apply <file>'), ACT_FLAGS)
    .description(
      'replace all rules of the running platform; exit 1 if the file is faulty, or cuts a subscriber off',
    )
    .option(
      '--drop <name>',
      'leave out this destination although it has subscribers; may be repeated',
      (names, earlier: string[] = []) => [...earlier, ...listOf(names)],
    )
    .option('--json', 'print the result as JSON')
    .action(async (file: string, flags: Flags, command: Command) =>
      (await load()).apply(file, flags, settingsOf(command)),
    );

  withSettings(rules.command('show'), LOG_FLAGS)
    .description('print the rules in force, as they were written')
    .option('--json', 'print their version, time and text as JSON')
    .action(async (flags: Flags, command: Command) => (await load()).show(flags, settingsOf(command)));
}
