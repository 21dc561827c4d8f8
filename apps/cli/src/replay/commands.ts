import type { Command } from 'commander';
import { HISTORY_FLAGS, LOG_FLAGS, NATS_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { Flags } from './flags';

const CANDIDATE = ['--rules <file>', 'candidate routing rules to use in place of the recorded ones'] as const;

function withPeriod(command: Command): Command {
  return command
    .option('--from <time>', 'the start, such as 2025-02-10T06:30 (default: the start of the log)')
    .option('--to <time>', 'the end; a date alone includes that day (default: now)')
    .addHelpText(
      'after',
      '\nThe period goes by when messages were received. A time with no zone is Helsinki time.',
    );
}

export function addReplayCommands(program: Command): void {
  const replay = program
    .command('replay')
    .description('send, decide or map a past period again, or rebuild the read models');

  withSettings(withPeriod(replay.command('send <destination>')), [
    ...HISTORY_FLAGS,
    ...NATS_FLAGS,
    'replicas',
    'retentionHours',
  ])
    .description('send a period again on kulkutie.replay.<destination>.>, never on the live subjects')
    .option(...CANDIDATE)
    .option('--json', 'print the result as JSON')
    .action(async (destination: string, flags: Flags, command: Command) =>
      (await import('./send')).send(destination, flags, settingsOf(command)),
    );

  withSettings(withPeriod(replay.command('decide')), HISTORY_FLAGS)
    .description(
      'decide routing, track changes and conflicts again, and show what differs; exit 1 if anything does',
    )
    .option(...CANDIDATE)
    .option('--json', 'print every difference, and the totals, as one JSON object')
    .action(async (flags: Flags, command: Command) =>
      (await import('./decide')).decide(flags, settingsOf(command)),
    );

  withSettings(withPeriod(replay.command('map')), HISTORY_FLAGS)
    .description('show each mapped message as it came, as its mapping turns it, and as it was logged')
    .option('--json', 'print each as a line of JSON')
    .action(async (flags: Flags, command: Command) =>
      (await import('./map')).map(flags, settingsOf(command)),
    );

  withSettings(replay.command('rebuild'), LOG_FLAGS)
    .description('build the read models anew beside the live ones, and swap them in with no downtime')
    .option('--json', 'print the result as JSON')
    .action(async (flags: Flags, command: Command) =>
      (await import('./rebuild')).rebuild(flags, settingsOf(command)),
    );
}
