import { availableParallelism, cpus } from 'node:os';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { UserError } from '@kulkutie/errors';
import { findNatsServer } from '@kulkutie/nats-server';
import { runBaseline } from './baseline';
import { type Target, verdictOn } from './figures';
import { floods } from './floods';
import { latency } from './latency';
import { mapped } from './mapped';
import { Platform, type PlatformOptions } from './platform';
import { Profiler } from './profiler';
import { rate } from './rate';
import type { Scenario } from './scenario';
import { screens } from './screens';
import { size } from './size';
import { track } from './track';
import { versions } from './versions';

const SCENARIOS: Record<string, Scenario> = { rate, versions, mapped, latency, floods, screens, track, size };

interface Flags extends Pick<PlatformOptions, 'log'> {
  readonly scale: number;
  readonly profile?: string;
}

function share(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('It must be above 0, and at most 1.');
}

let platform: Platform | undefined;

async function play(name: string, { log, scale, profile }: Flags): Promise<Target[]> {
  console.log(`\n== ${name}`);
  try {
    platform = await Platform.start({
      log,
      profiler: profile === undefined ? undefined : new Profiler(profile),
    });
    await platform.prepare();
    const targets = await (SCENARIOS[name] as Scenario)(platform, scale);
    platform.printCosts();
    return targets;
  } catch (error) {
    console.error(error instanceof UserError ? error.message : [error, platform?.running.up.output.stderr]);
    process.exitCode = 1;
    return [];
  } finally {
    await platform?.stop();
    platform = undefined;
  }
}

const program = new Command('npm run bench --')
  .description('Measures the platform at the national mix of traffic. Needs Linux and a quiet machine.')
  .addArgument(
    new Argument('[scenarios...]', 'what to measure (default: all)').choices(Object.keys(SCENARIOS)),
  )
  .addOption(
    new Option('--log <store>', 'where the event log is').choices(['sqlite', 'postgres']).default('sqlite'),
  )
  .option('--scale <share>', 'the share of the full size, such as 0.1 for a trial', share, 1)
  .option('--profile <folder>', "save the services' CPU profiles there, and print their hottest functions")
  .action(async (names: string[], flags: Flags) => {
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.on(signal, () => void Promise.resolve(platform?.stop()).finally(() => process.exit(130)));
    process.on('exit', () => platform?.running.up.child.kill());
    const { version } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
    const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}`;
    console.log(
      `${machine}, Node ${process.version}, nats-server ${version}, ${flags.log}, scale ${flags.scale}`,
    );
    const targets: Target[] = [];
    for (const name of names.length > 0 ? names : Object.keys(SCENARIOS))
      targets.push(...(await play(name, flags)));
    console.log(['', ...targets.map(verdictOn), `in ${Math.round(process.uptime())} s`].join('\n'));
  });

program.command('baseline <natsUrl> <file>', { hidden: true }).action((servers: string, file: string) => {
  process.on('disconnect', () => process.exit());
  return runBaseline(servers, file);
});

await program.parseAsync();
