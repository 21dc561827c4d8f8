import { availableParallelism, cpus } from 'node:os';
import { connect } from '@nats-io/transport-node';
import { Argument, Command, Option } from 'commander';
import { Platform, startBaseline } from './contenders';
import { measureFairness } from './fairness';
import { measureFeeds } from './feeds';
import { measureGrowth } from './growth';
import { measureLatency } from './latency';
import { measureNotifications } from './notifications';
import { runStep, type Step } from './run';
import { measureScreens } from './screens';
import { measureStorage } from './storage';
import { type Store, STORES, withStore } from './store';
import { measureTakeover } from './takeover';
import { type Field, measureThroughput } from './throughput';
import { trainsAt } from './workload';

async function withField(scale: number, measure: (field: Field) => Promise<void>): Promise<void> {
  const platform = await Platform.start(trainsAt(scale));
  const [relay, textbook] = [
    await startBaseline('relay', platform),
    await startBaseline('textbook', platform),
  ];
  const detach = await platform.attachSubscriber();
  try {
    await measure({ platform, relay, textbook });
  } finally {
    await detach();
    relay.stop();
    textbook.stop();
    await platform.running.stop();
  }
}

const PARTS: Record<string, (scale: number, store: Store) => Promise<void>> = {
  pipeline: (scale, store) =>
    withField(scale, async (field) => {
      // Formats and mixes cost the same on either store.
      await measureThroughput(field, scale, store === 'sqlite' ? undefined : 1);
      await measureLatency(field, scale);
    }),
  storage: measureStorage,
  growth: measureGrowth,
  feeds: measureFeeds,
  fairness: measureFairness,
  screens: measureScreens,
  notifications: measureNotifications,
  takeover: (scale) => withField(scale, ({ platform }) => measureTakeover(platform)),
};

/** The headline figures, the most telling first. An interrupted run still prints the tables that it has. */
const BRIEF: readonly Step[] = [
  { part: 'pipeline', store: 'sqlite', scale: 0.2, limit: 200 },
  { part: 'pipeline', store: 'postgres', scale: 0.2, limit: 120 },
  { part: 'growth', store: 'sqlite', scale: 0.08, limit: 150 },
  { part: 'feeds', store: 'sqlite', scale: 0.4, limit: 110 },
  { part: 'fairness', store: 'sqlite', scale: 0.3, limit: 80 },
  { part: 'screens', store: 'sqlite', scale: 0.2, limit: 70 },
  // Bytes do not need a quiet machine.
  { part: 'storage', store: 'sqlite', scale: 0.5, limit: 120 },
  { part: 'storage', store: 'postgres', scale: 0.5, limit: 120 },
];

interface Flags {
  readonly log?: Store;
  readonly brief?: boolean;
  readonly scale?: number;
}

function stepsOf(parts: readonly string[], { log, brief, scale }: Flags): Step[] {
  const all = brief
    ? BRIEF
    : Object.keys(PARTS).map((part): Step => ({ part, store: log ?? 'sqlite', scale: 1 }));
  return all
    .filter(({ part, store }) => (parts.length === 0 || parts.includes(part)) && store === (log ?? store))
    .map((step) => (scale ? { ...step, scale, limit: undefined } : step));
}

const program = new Command('npm run bench --')
  .description(
    'Measures the platform, with simulated traffic, beside two baselines. Needs Linux and a quiet machine.',
  )
  .addArgument(new Argument('[parts...]', 'what to measure (default: all)').choices(Object.keys(PARTS)))
  .addOption(new Option('--log <store>', 'where the event log is (default: sqlite)').choices(STORES))
  .option('--brief', 'the headline figures for both stores, at small sizes, in about 10 minutes')
  .option('--scale <share>', 'the share of the full traffic, such as 0.1', Number)
  .addOption(new Option('--quick', 'the same as --scale 0.1').implies({ scale: 0.1 }))
  .action(async (parts: string[], flags: Flags) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
    console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
    const tables: string[] = [];
    process.on('exit', () => console.log(`\nAs Markdown:\n\n${tables.join('\n\n')}`));
    for (const step of stepsOf(parts, flags)) {
      const { rows, ok } = await runStep(step);
      tables.push(rows.join('\n'));
      if (!ok) process.exitCode = 1;
    }
  });

program
  .command('step <part> <store> <scale>', { hidden: true })
  .action(async (part: string, store: Store, scale: string) => {
    await withStore(store, async () => PARTS[part]?.(Number(scale), store));
    process.exit();
  });

program.command('baseline <name> <natsUrl> <logUrl>', { hidden: true }).action(runBaseline);

async function runBaseline(name: string, servers: string, logUrl: string): Promise<void> {
  process.on('disconnect', () => process.exit());
  const nats = await connect({ servers, noAsyncTraces: true });
  if (name === 'relay') await (await import('./baselines/relay')).runRelay(nats);
  else await (await import('./baselines/textbook')).runTextbook(nats, logUrl);
}

await program.parseAsync();
