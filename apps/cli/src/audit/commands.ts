import { type Command, Option } from 'commander';
import { HISTORY_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { AuditOptions, Typed } from './audit';

const EXAMPLES = `
Examples:
  kulkutie audit train 1 2020-07-15
  kulkutie audit station PSL --from 2020-07-15T06:00 --to 2020-07-15T08:00 --csv > pasila.csv
  kulkutie audit notification RT123456
  kulkutie audit message 4711 --json

It reads the log, so the platform need not be running. Exit 1 means that nothing was found.`;

const withPeriod = (command: Command, end: string): Command =>
  command
    .option('--from <time>', 'the start; with no zone, Helsinki time (default: 24 hours before --to)')
    .option('--to <time>', `the end; a date alone includes that day (default: ${end})`);

const withForms = (command: Command): Command =>
  withSettings(command, HISTORY_FLAGS)
    .option('--as-of <time>', 'only what was known at this time')
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV that is safe in a spreadsheet');

type AddSubject = (usage: string, description: string, typed: (...args: string[]) => Typed) => Command;

/** Those that both an audit and an evidence pack can be of. */
export function addSubjects(add: AddSubject): void {
  add('train <number> <date>', 'one train run, by its departure date', (train, date) => ({ train, date }));
  const station = add('station <code>', 'one station over a period', (station) => ({ station }));
  withPeriod(station, '24 hours after --from, or now');
  add('notification <id>', 'a notification: its ID, RT123 or LR123', (notification) => ({ notification }));
}

export function addAuditCommands(program: Command): void {
  const audit = program
    .command('audit')
    .description('tell what arrived, what was decided and who was told, in Helsinki time')
    .addHelpText('after', EXAMPLES);

  const add: AddSubject = (usage, description, typed) =>
    withForms(audit.command(usage).description(description))
      .option('--no-originals', 'leave out the messages as they were received')
      .addHelpText('after', EXAMPLES)
      .action(async function (this: Command) {
        const { printAudit } = await import('./audit');
        process.exitCode = await printAudit(settingsOf(this), typed(...this.args), this.opts<AuditOptions>());
      });

  addSubjects(add);
  add('changes', 'every change of rules, access and settings, and who made it', () => ({ changes: true }));
  add('message <id>', "one message: an event's ID, a MessageID or a Nats-Msg-Id", (message) => ({ message }));
}

export function addReportCommand(program: Command): void {
  withForms(withPeriod(program.command('report'), 'now'))
    .description('count track changes, warning times, rejections and delivery times over a period')
    .action(async (options: AuditOptions, command: Command) => {
      const { printReport } = await import('./report');
      await printReport(settingsOf(command), options);
    });
}

export function addCompareCommand(program: Command): void {
  withSettings(program.command('compare'), HISTORY_FLAGS)
    .description("set our track changes beside another platform's; exit 1 if they differ, or there are none")
    .argument(
      '[file]',
      "its changes, as CSV or JSON Lines; without it, our routes beside the timetable's last tracks",
    )
    .option(
      '--from <time>',
      "the start; with no zone, Helsinki time (default: the file's first day, or 24 hours)",
    )
    .option('--to <time>', "the end; a date alone includes that day (default: the file's last day, or now)")
    .option('--json', 'print JSON')
    .action(async (file: string | undefined, options: AuditOptions, command: Command) => {
      const { printComparison } = await import('./compare');
      process.exitCode = await printComparison(settingsOf(command), file, options);
    });
}
