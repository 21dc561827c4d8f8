import { Argument, type Command } from 'commander';
import { pathToFileURL } from 'node:url';
import { SERVICES } from '@kulkutie/contracts';
import { packageFile, type SettingName, SETTINGS } from '@kulkutie/settings';
import { environmentOf, settingsOf, withSettings } from '../setting-flags';
import { addAccessCommands } from './access/commands';

const ALL_SETTINGS = Object.keys(SETTINGS) as SettingName[];
const ONLY_FOR_UP: SettingName[] = ['natsServer', 'natsSync', 'services', 'silenceSeconds', 'demo'];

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
    ALL_SETTINGS.filter((name) => name !== 'probePort'),
  ).action(async () => {
    const { runPlatform } = await import('./up');
    await runPlatform(environmentOf(up));
  });

  const run = program
    .command('run')
    .summary('run one service, for containers and systemd')
    .description('Runs one service in this process, until SIGTERM. NATS must be running already.')
    .addArgument(new Argument('<service>').choices(SERVICES));
  withSettings(
    run,
    ALL_SETTINGS.filter((name) => !ONLY_FOR_UP.includes(name)),
  ).action(async (service: string) => {
    settingsOf(run);
    Object.assign(process.env, environmentOf(run));
    await import(pathToFileURL(packageFile('dist', `${service}.js`)).href);
  });

  addAccessCommands(program);
}
