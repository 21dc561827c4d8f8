import { availableParallelism, cpus } from 'node:os';
import { connect } from '@nats-io/transport-node';
import { Argument, Command } from 'commander';
import { Platform, startBaseline } from './contenders';
import { measureFairness } from './fairness';
import { measureFeeds } from './feeds';
import { measureGrowth } from './growth';
import { measureLatency } from './latency';
import { measureNotifications } from './notifications';
import { measureScreens } from './screens';
import { measureTakeover } from './takeover';
import { type Field, measureThroughput } from './throughput';

async function withField(measure: (field: Field) => Promise<void>): Promise<void> {
  const platform = await Platform.start();
  const [relay, textbook] = [
    await startBaseline('relay', platform),
    await startBaseline('textbook', platform),
  ];
  try {
    await measure({ platform, relay, textbook });
  } finally {
    relay.stop();
    textbook.stop();
    await platform.running.stop();
  }
}

const PARTS: Record<string, (scale: number) => Promise<void>> = {
  throughput: (scale) => withField((field) => measureThroughput(field, scale)),
  latency: (scale) => withField((field) => measureLatency(field, scale)),
  fairness: measureFairness,
  screens: measureScreens,
  notifications: measureNotifications,
  takeover: () => withField(({ platform }) => measureTakeover(platform)),
  growth: measureGrowth,
  feeds: measureFeeds,
};

const program = new Command('npm run bench --')
  .description(
    'Measures the platform, with simulated traffic, beside two baselines. Needs Linux and a quiet machine.',
  )
  .addArgument(new Argument('[parts...]', 'what to measure (default: all)').choices(Object.keys(PARTS)))
  .option('--quick', 'a tenth of the traffic, to see that it runs')
  .action(async (parts: string[], { quick }: { quick?: boolean }) => {
    console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
    for (const [name, measure] of Object.entries(PARTS)) {
      if (parts.length === 0 || parts.includes(name)) await measure(quick ? 0.1 : 1);
    }
  });

program.command('baseline <name> <natsUrl> <logUrl>', { hidden: true }).action(runBaseline);

async function runBaseline(name: string, servers: string, logUrl: string): Promise<void> {
  process.on('disconnect', () => process.exit());
  const nats = await connect({ servers, noAsyncTraces: true });
  if (name === 'relay') await (await import('./baselines/relay')).runRelay(nats);
  else await (await import('./baselines/textbook')).runTextbook(nats, logUrl);
}

await program.parseAsync();
