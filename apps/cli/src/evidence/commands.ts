import type { Command } from 'commander';
import type { Settings } from '@kulkutie/settings';
import { addSubjects } from '../audit/commands';
import { HISTORY_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type * as Evidence from './evidence';

const EXAMPLES = `
Examples:
  kulkutie evidence train 1 2020-07-15 > pack.json
  kulkutie evidence key > key.txt
  kulkutie verify pack.json --key key.txt
  kulkutie verify pack.json --key key.txt --html > pack.html

It reads the log, so the platform need not be running. Exit 1 means that nothing was found.`;

type Action = (actions: typeof Evidence, settings: Settings, command: Command) => void | Promise<void>;

export function addEvidenceCommands(program: Command): void {
  const evidence = program
    .command('evidence')
    .description('print a signed pack that an outsider can check with only the public key')
    .addHelpText('after', EXAMPLES);

  const add = (usage: string, description: string, action: Action): Command =>
    withSettings(evidence.command(usage).description(description), [...HISTORY_FLAGS, 'evidenceKey']).action(
      async function (this: Command) {
        await action(await import('./evidence'), settingsOf(this), this);
      },
    );
  addSubjects((usage, description, typed) =>
    add(usage, description, ({ printPack }, settings, command) =>
      printPack(settings, typed(...command.args), command.opts()),
    ).option('--html', 'print a page to read, which is no proof'),
  );
  add('key', 'print the public key', ({ printKey }, settings) => printKey(settings));
  add('checkpoint', 'sign and print a checkpoint of the whole log', ({ printCheckpoint }, settings) =>
    printCheckpoint(settings),
  );
  add(
    'restart',
    'begin a new series of checkpoints, after a restore or with a new key',
    ({ restart }, settings) => restart(settings),
  );
}
