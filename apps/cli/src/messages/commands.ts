import { Argument, type Command, InvalidArgumentError } from 'commander';
import { INPUT_KINDS, type InputKind } from '@kulkutie/kinds';
import { ACT_FLAGS, NATS_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { CheckOptions } from './check';
import type { OverrideOptions } from './override';
import type { SendOptions } from './send';
import { sourcesOf } from './sources';
import type { TailOptions } from './tail';

export function addMessageCommands(program: Command): void {
  withSettings(
    withInput(program.command('send'))
      .description('publish files or standard input, and print each verdict')
      .option('--timeout <seconds>', 'how long to wait with no verdict coming', wholeNumber(1), 30)
      .option('--json', 'print each verdict as a line of JSON')
      .addHelpText(
        'after',
        `
A file holds one message, a list or JSON Lines, and may be of any size.
Input is published when 2 MiB have gathered or it ends, so this is not for a live feed.
Exit code: 0 if nothing was rejected, 1 if anything was, 2 if it could not be sent,
3 if it is safely queued but some verdicts did not come.

Example:
  kulkutie send routeset examples/route-set.xml`,
      ),
    ACT_FLAGS,
  ).action(async (kind: InputKind, files: string[], options: SendOptions, command: Command) => {
    const { sendSources } = await import('./send');
    process.exitCode = await sendSources(kind, sourcesOf(files), options, settingsOf(command));
  });

  withSettings(
    program
      .command('override')
      .description("set, hide or release a call's track")
      .argument('<train>', 'the train number')
      .argument('<date>', 'its departure date, such as 2026-03-02')
      .argument('<station>', 'the station code')
      .option('--track <track>', 'show this track until it is released')
      .option('--hide', 'show no track until it is released')
      .option('--release', 'let routes and the timetable decide again')
      .option('--reason <text>', 'why; needed with --track and --hide')
      .option('--time <time>', "the call's scheduled date and time, where the train calls there twice")
      .option('--sender <name>', 'your name for the log, where no sign-in or token gives one', 'cli')
      .option('--timeout <seconds>', 'how long to wait for the verdict', wholeNumber(1), 30)
      .option('--json', 'print the verdict as JSON')
      .addHelpText(
        'after',
        `
Example:
  kulkutie override 27 2026-03-02 PSL --track 6 --reason "The lift is out of order"`,
      ),
    ACT_FLAGS,
  ).action(
    async (train: string, date: string, station: string, options: OverrideOptions, command: Command) => {
      const { override } = await import('./override');
      process.exitCode = await override([train, date, station], options, settingsOf(command));
    },
  );

  withSettings(
    withInput(program.command('check'))
      .description('give the verdicts that an empty platform would, with nothing running')
      .option('--mapping <file>', 'JSONata file that turns the messages into ours first')
      .option('--strict', 'exit 1 at a warning too')
      .option('--stations <file>', 'station register to check against')
      .option('--elements <file>', 'element register to check against')
      .option('--timetable <file>', 'timetables to check against, as an override needs')
      .option('--json', 'print the normalised messages as JSON Lines, and the verdicts on standard error')
      .option('--json-verdicts', 'print each verdict as a line of JSON, as `send --json` does')
      .addHelpText(
        'after',
        `
Exit code: 0 if nothing was rejected, 1 if anything was, 2 if a file could not be read.

Example:
  kulkutie check routeset examples/route-set.xml --stations examples/stations.json --json`,
      ),
    ['access', 'clientSystems', 'digitrafficSenders', 'passengerCategories', 'emptyTrainTypes'],
  ).action(async (kind: InputKind, files: string[], options: CheckOptions, command: Command) => {
    const { check } = await import('./check');
    process.exitCode = await check(kind, files, options, settingsOf(command));
  });

  withSettings(
    program
      .command('tail')
      .description('print what a destination receives, until Ctrl-C')
      .argument('[destination]', 'such as miku, or all; with --rejections, a sender (default: every sender)')
      .option('-n, --last <n>', 'start with this many earlier messages', wholeNumber(0), 10)
      .option('--all', 'start with every message that is kept')
      .option('--no-follow', 'stop at the newest message')
      .option('--count <n>', 'stop after this many messages', wholeNumber(1))
      .option('--replay', 'print what `kulkutie replay` sends to the destination')
      .option('--rejections', 'print rejections')
      .option('--json', 'print each CloudEvent as a line of JSON')
      .addHelpText(
        'after',
        `
Times are Helsinki's. Reading takes nothing away from the destination's subscribers.

Examples:
  kulkutie tail miku
  kulkutie tail all --all --no-follow --json
  kulkutie tail --rejections esko`,
      ),
    NATS_FLAGS,
  ).action(async (name: string | undefined, options: TailOptions, command: Command) => {
    const { tail } = await import('./tail');
    await tail(name, options, settingsOf(command));
  });
}

function withInput(command: Command): Command {
  return command
    .addArgument(new Argument('<kind>', 'the kind of message').choices(INPUT_KINDS))
    .argument('[files...]', 'files in any accepted format; none, or -, is standard input')
    .option('--sender <name>', 'the name to send under', 'cli')
    .option('-q, --quiet', 'print only the verdicts that have errors or warnings');
}

function wholeNumber(min: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,6}$/.test(text) && Number(text) >= min) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to 999999.`);
  };
}
