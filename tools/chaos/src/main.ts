import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '@kulkutie/errors';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { Campaign } from './campaign';
import { whyNoPowerCuts } from './disk';
import type { Fault } from './fault-plan';
import { addReports, type Report, reportOf, reportText } from './report';
import { type LogKind, Rig } from './rig';
import { sabotage, withhold } from './sabotage';
import { playShards } from './shards';

const MESSAGES_A_FAULT = 100;

function count(text: string): number {
  if (!/^\d{1,7}$/.test(text)) throw new InvalidArgumentError('It must be a whole number below 10000000.');
  return Number(text);
}

const command = new Command('npm run chaos --')
  .description('Breaks a platform of its own under simulated traffic, and checks what each destination got.')
  .option('--seed <text>', 'decides the traffic and the faults', '1')
  .option('--faults <n>', 'how many faults', count, 200)
  .option(
    '--messages <n>',
    `the least number of messages (default: ${MESSAGES_A_FAULT} for each fault)`,
    count,
  )
  .addOption(
    new Option(
      '--log <log>',
      'postgres has a standby, a NATS cluster and replicas; esdb is against a stand-in server',
    )
      .choices(['sqlite', 'postgres', 'esdb'])
      .default('sqlite'),
  )
  .addOption(
    new Option('--nats-sync <on>', 'false shows that a power cut then loses messages')
      .choices(['true', 'false'])
      .default('true'),
  )
  .option('--shards <n>', 'share the faults and messages among platforms that run side by side', count, 1)
  .option('--add <reports...>', 'run nothing, and add up reports that --json has printed')
  .option('--sabotage', 'spoil the streams of miku and liike, to see the checks fail')
  .option('--keep', "keep the data and the services' output even if all is well")
  .option('--json', 'print the result as JSON')
  .parse();
const given = command.opts<{
  seed: string;
  faults: number;
  messages?: number;
  natsSync: string;
  log: LogKind;
  shards: number;
  add?: string[];
  sabotage?: true;
  keep?: true;
  json?: true;
}>();
const options = { ...given, messages: given.messages ?? Math.max(1000, given.faults * MESSAGES_A_FAULT) };
if (options.messages < Math.max(options.shards, options.faults) * 50) {
  command.error('error: --messages must be at least 50 for each fault and each shard');
}
if (options.shards < 1 || options.shards > 32) command.error('error: --shards must be from 1 to 32');

async function play(): Promise<Report> {
  const why = await whyNoPowerCuts();
  if (why) console.error(`Leaving power cuts out: ${why}`);
  const rig = new Rig(tempFolder(), {
    log: options.log,
    powerCuts: !why,
    natsSync: options.natsSync === 'true',
  });
  // A frozen child would outlive a Ctrl-C.
  process.on('exit', () => void rig.stop());
  console.error(`The platform's data and output are in ${rig.folder}`);

  const campaign = await Campaign.start(rig, options);
  const onFault = ({ action, target, millis }: Fault): void => {
    const when = `seed ${options.seed}, fault ${campaign.faults.length}/${options.faults} after ${campaign.adapter.sent} messages`;
    const line = `${when}: ${action} ${target}, ${millis} ms`;
    console.error(line);
    appendFileSync(join(rig.folder, 'faults.out'), `${new Date().toISOString()} ${line}\n`);
  };
  await campaign.play(onFault, options.sabotage && (() => withhold(campaign.nats, 'liike', campaign.health)));
  if (options.sabotage) await sabotage(campaign.nats, 'miku');
  const report = reportOf(options, campaign, await campaign.judge());
  await campaign.close();
  await rig.stop();

  if (report.passed && !options.keep) removeFolder(rig.folder);
  else {
    writeFileSync(join(rig.folder, 'report.json'), JSON.stringify(report, null, 2));
    console.error(`Kept ${rig.folder}`);
  }
  return report;
}

function add(files: readonly string[]): Report {
  try {
    return addReports(files.map((file) => JSON.parse(readFileSync(file, 'utf8')) as Report));
  } catch (error) {
    return command.error(`error: --add takes files that --json has printed: ${messageOf(error)}`, {
      exitCode: 2,
    });
  }
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
const flags = (['sabotage', 'keep'] as const).filter((name) => options[name]).map((name) => `--${name}`);
const report = options.add
  ? add(options.add)
  : await (options.shards > 1 ? playShards(options, [...flags, '--nats-sync', options.natsSync]) : play());
console.log(options.json ? JSON.stringify(report) : reportText(report));
process.exitCode = report.passed ? 0 : 1;
