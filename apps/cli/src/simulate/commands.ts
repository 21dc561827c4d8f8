import { type Command, Option } from 'commander';
import { NATS_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { SimulateFlags } from './options';

const EXAMPLES = `
Simulated messages come from senders named sim-*, and reach destinations like
any others. Never send them to a platform that informs real passengers.

Examples:
  kulkutie simulate --check                 100 trains, checked against the script
  kulkutie simulate --check --trains 2000 --date 2025-02-10
                                            a national day; a past one is rougher
  kulkutie simulate --speed 60 --trains 20  an hour a minute
  kulkutie simulate trains.json --check     over your own timetables
  kulkutie simulate --out day               save files for \`kulkutie send\`

Exit 1 if --check finds a difference.`;

export function addSimulateCommands(program: Command): void {
  const command = program
    .command('simulate')
    .description('play simulated CTC systems, over generated timetables or given ones')
    .argument('[timetables...]', "files or folders of Digitraffic's /trains JSON, or - for standard input")
    .option('--timetables <paths...>', 'the same as the arguments')
    .option('--seed <text>', 'the same seed gives the same messages', '1')
    .option('--speed <times>', 'times faster than real time, or max', 'max')
    .option('--date <YYYY-MM-DD>', "the day to play (default: today, or the given timetables' own)")
    .option('--trains <n>', 'how many trains to generate; from 06:00, 100 leave each hour (default: 100)')
    .option('--check', 'count wrong, missed and repeated announcements, and check verdicts and conflicts')
    .addOption(
      new Option(
        '--print',
        'send nothing; print each message and its expected outcome as JSON Lines',
      ).conflicts(['check', 'out']),
    )
    .addOption(
      new Option('--out <dir>', 'send nothing; save a JSON Lines file of each kind').conflicts('check'),
    )
    .addOption(
      new Option('--demo', 'play the last hour at once, and then go on for ever by the clock').conflicts([
        'speed',
        'date',
        'trains',
        'check',
        'print',
        'out',
      ]),
    )
    .option('--json', 'print the summary as JSON')
    .addHelpText('after', EXAMPLES);
  withSettings(command, NATS_FLAGS).action(async (files: string[], flags: SimulateFlags) => {
    const { simulate } = await import('./simulate');
    await simulate([...files, ...(flags.timetables ?? [])], flags, settingsOf(command));
  });
}
