import { Argument, type Command } from 'commander';
import { pathToFileURL } from 'node:url';
import { ALL_SERVICES } from '@kulkutie/contracts';
import {
  DEFAULT_NATS_PORT,
  packageFile,
  readSettings,
  recalled,
  runningPlatformIn,
  type SettingName,
  SETTINGS,
} from '@kulkutie/settings';
import {
  ACT_FLAGS,
  environmentOf,
  HISTORY_FLAGS,
  NATS_FLAGS,
  settingsOf,
  withSettings,
} from '../setting-flags';
import { addAccessCommands } from './access/commands';

const ALL_SETTINGS = (Object.keys(SETTINGS) as SettingName[]).filter((name) => name !== 'apiUrl');
const ONLY_FOR_UP: SettingName[] = [
  'natsServer',
  'natsServerCert',
  'natsServerKey',
  'natsSync',
  'silenceSeconds',
  'without',
  'demo',
];

export function addPlatformCommands(program: Command): void {
  const up = program
    .command('up')
    .summary('start the whole platform on this machine')
    .description(
      'Starts nats-server and every service, restarts one that dies or freezes, and stops them all on Ctrl-C or ' +
        'SIGTERM. Prints a line that starts with "ready" once it takes messages. Port 0 means any free port.',
    );
  withSettings(
    up,
    ALL_SETTINGS.filter((name) => !name.startsWith('probe')),
  ).action(async () => {
    const { runPlatform } = await import('@kulkutie/launcher');
    await runPlatform(environmentOf(up));
  });

  const run = program
    .command('run')
    .summary('run one service, for containers and systemd')
    .description('Runs one service in this process, until SIGTERM. NATS must be running already.')
    .addArgument(new Argument('<service>').choices(ALL_SERVICES));
  withSettings(
    run,
    ALL_SETTINGS.filter((name) => !ONLY_FOR_UP.includes(name)),
  ).action(async (service: string) => {
    const given = environmentOf(run);
    const env = Object.assign(process.env, recalled(given, readSettings(given)));
    const { data, natsPort = DEFAULT_NATS_PORT } = readSettings(env);
    // A service's data folder is its own, and need not have an `up` in it.
    if (!runningPlatformIn(data)) process.env.KULKUTIE_NATS_PORT = String(natsPort);
    await import(pathToFileURL(packageFile('dist', `${service}.js`)).href);
  });

  const status = program
    .command('status')
    .description('print how the services, destinations and senders are doing')
    .option('--json', 'print it as JSON')
    .addHelpText(
      'after',
      '\nExit code: 0 if all is well, 1 if there is a problem, 2 if NATS cannot be reached or refuses the key.',
    );
  withSettings(status, [...NATS_FLAGS, 'services']).action(async ({ json = false }: { json?: boolean }) => {
    const { printStatus } = await import('./status');
    process.exitCode = await printStatus(settingsOf(status), json);
  });

  const sender = program.command('sender').description('pause a sender, or put it on trial');
  for (const [name, description] of [
    ['pause', "make a sender's input wait; nothing is lost"],
    ['resume', "take a paused sender's input again, in its order"],
  ] as const) {
    const command = sender.command(name).description(description).argument('<name>', 'the sender name');
    withSettings(command.option('--json', 'print the result as JSON'), ACT_FLAGS).action(
      async (who: string, { json = false }: { json?: boolean }) =>
        (await import('./sender')).changePause(settingsOf(command), who, name === 'pause', json),
    );
  }
  for (const [name, description] of [
    ['trial', "give a sender's messages verdicts and log them, but pass nothing on"],
    ['live', "end a sender's trial"],
  ] as const) {
    const command = sender.command(name).description(description).argument('<name>', 'the sender name');
    withSettings(command, ACT_FLAGS).action(async (who: string) =>
      (await import('./sender')).changeTrial(settingsOf(command), who, name === 'trial'),
    );
  }
  withSettings(sender.command('report'), HISTORY_FLAGS)
    .description('tell whether a sender on trial is fit to go live; exit 1 if not')
    .argument('<name>', 'the sender name')
    .option('--json', 'print JSON')
    .option('--html', 'print a page to read and print')
    .action(async (who: string, forms: { json?: boolean; html?: boolean }, command: Command) => {
      process.exitCode = await (await import('./trial')).printTrialReport(settingsOf(command), who, forms);
    });

  addAccessCommands(program);
}
