import type { Command } from 'commander';
import { LOG_FLAGS, NATS_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { EraseOptions, What } from './erase';

const NOTES = `
It cannot be undone. Safe while the platform runs, and to interrupt and repeat.
Exit status: 0 erased, 1 a copy is left and named, 2 could not be done.`;

export function addEraseCommands(program: Command): void {
  const erase = program.command('erase').description('erase free text and originals, and keep the proofs');
  const add = (what: What, description: string, argument?: readonly [name: string, help: string]): void => {
    const command = withSettings(erase.command(what), [...LOG_FLAGS, ...NATS_FLAGS, 'archive'])
      .description(description)
      .option('--json', 'print the outcome as JSON')
      .addHelpText('after', NOTES)
      .action(async () => {
        const { runErase } = await import('./erase');
        await runErase(settingsOf(command), what, command.args[0] ?? '', command.opts<EraseOptions>());
      });
    if (argument)
      command
        .argument(...argument)
        .requiredOption('--reason <text>', 'why; this is kept for good, so name nobody');
  };
  add('notification', "of a notification's versions and rejections", [
    '<id>',
    'such as RT1001, or the whole ID',
  ]);
  add('event', 'of one message', ['<id>', "its event's ID"]);
  add('before', 'of all that has free text and was recorded before a time', ['<time>', 'such as 2026-03-02']);
  add('again', 'do every erasure in the log again, as after a restore');
}
