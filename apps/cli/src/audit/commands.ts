import { type Command, Option } from 'commander';
import { LOG_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { AuditOptions, Typed } from './audit';

const EXAMPLES = `
Examples:
  kulkutie audit train 1 2020-07-15
  kulkutie audit station PSL --from 2020-07-15T06:00 --to 2020-07-15T08:00 --csv > pasila.csv
  kulkutie audit notification RT123456
  kulkutie audit message 4711 --json

It reads the log, so the platform need not be running. Exit 1 means that nothing was found.`;

export function addAuditCommands(program: Command): void {
  const audit = program
    .command('audit')
    .description('tell what arrived, what was decided and who was told, in Helsinki time')
    .addHelpText('after', EXAMPLES);

  const add = (usage: string, description: string, typed: (args: string[]) => Typed): Command =>
    withSettings(audit.command(usage).description(description), LOG_FLAGS)
      .option('--as-of <time>', 'only what was known at this time')
      .option('--no-originals', 'leave out the messages as they were received')
      .addOption(new Option('--json', 'print JSON').conflicts('csv'))
      .option('--csv', 'print CSV that is safe in a spreadsheet')
      .addHelpText('after', EXAMPLES)
      .action(async function (this: Command) {
        const { printAudit } = await import('./audit');
        process.exitCode = await printAudit(settingsOf(this), typed(this.args), this.opts<AuditOptions>());
      });

  add('train <number> <date>', 'one train run, by its departure date', ([train = '', date = '']) => ({
    train,
    date,
  }));
  add('station <code>', 'one station over a period, by default the last 24 hours', ([station = '']) => ({
    station,
  }))
    .option(
      '--from <time>',
      'the start; a time with no zone is Helsinki time (default: 24 hours before --to)',
    )
    .option(
      '--to <time>',
      'the end; a date alone includes that day (default: 24 hours after --from, or now)',
    );
  add(
    'notification <id>',
    'a track work or restriction notification: its ID, RT123 or LR123',
    ([notification = '']) => ({
      notification,
    }),
  );
  add('changes', 'every change of rules, access and settings, and who made it', () => ({ changes: true }));
  add(
    'message <id>',
    "one message: an event's ID, a route set's MessageID or a Nats-Msg-Id",
    ([message = '']) => ({
      message,
    }),
  );
}

export function addReportCommand(program: Command): void {
  withSettings(program.command('report'), LOG_FLAGS)
    .description('count track changes, warning times, rejections and delivery times over a period')
    .option(
      '--from <time>',
      'the start; a time with no zone is Helsinki time (default: 24 hours before --to)',
    )
    .option('--to <time>', 'the end; a date alone includes that day (default: now)')
    .option('--as-of <time>', 'only what was known at this time')
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV that is safe in a spreadsheet')
    .action(async (options: AuditOptions, command: Command) => {
      const { printReport } = await import('./report');
      await printReport(settingsOf(command), options);
    });
}
