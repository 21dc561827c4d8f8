import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '@kulkutie/errors';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { Campaign } from './campaign';
import type { Fault } from './fault-plan';
import { addReports, type Report, reportOf, reportText } from './report';
import { type LogKind, Rig } from './rig';
import { sabotage, withhold } from './sabotage';
import { playShards } from './shards';

function count(text: string): number {
  if (!/^\d{1,7}$/.test(text)) throw new InvalidArgumentError('It must be a whole number below 10000000.');
  return Number(text);
}

const command = new Command('npm run chaos --')
  .description('Breaks a platform of its own under simulated traffic, and checks what each destination got.')
  .option('--seed <text>', 'decides the traffic and the faults', '1')
  .option('--faults <n>', 'how many faults', count, 200)
  .option('--messages <n>', 'the least number of messages', count, 100_000)
  .addOption(
    new Option(
      '--log <log>',
      'postgres has a standby, a NATS cluster and replicas; esdb is against a stand-in server',
    )
      .choices(['sqlite', 'postgres', 'esdb'])
      .default('sqlite'),
  )
  .option('--shards <n>', 'share the faults and messages among platforms that run side by side', count, 1)
  .option('--add <reports...>', 'run nothing, and add up reports that --json has printed')
  .option('--sabotage', 'spoil the streams of miku and liike, to see the checks fail')
  .option('--keep', "keep the data and the services' output even if all is well")
  .option('--json', 'print the result as JSON')
  .parse();
const options = command.opts<{
  seed: string;
  faults: number;
  messages: number;
  log: LogKind;
  shards: number;
  add?: string[];
  sabotage?: true;
  keep?: true;
  json?: true;
}>();
// After a promotion there must be traffic left, to see it resume.
const least = options.log === 'postgres' ? 300 : 10;
if (options.messages < Math.max(options.shards, options.faults) * least) {
  command.error(`error: --messages must be at least ${least} for each fault and each shard`);
}
if (options.shards < 1 || options.shards > 32) command.error('error: --shards must be from 1 to 32');

async function play(): Promise<Report> {
  const rig = new Rig(tempFolder(), options.log);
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
  : await (options.shards > 1 ? playShards(options, flags) : play());
console.log(options.json ? JSON.stringify(report) : reportText(report));
process.exitCode = report.passed ? 0 : 1;
