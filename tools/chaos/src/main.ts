import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { Campaign } from './campaign';
import type { Fault } from './fault-plan';
import { reportOf, reportText } from './report';
import { type LogKind, Rig } from './rig';
import { sabotage, withhold } from './sabotage';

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
    new Option('--log <log>', 'esdb is the EventStoreDB adapter against a stand-in server')
      .choices(['sqlite', 'esdb'])
      .default('sqlite'),
  )
  .option('--sabotage', 'spoil the streams of miku and liike, to see the checks fail')
  .option('--keep', "keep the data and the services' output even if all is well")
  .option('--json', 'print the result as JSON')
  .parse();
const options = command.opts<{
  seed: string;
  faults: number;
  messages: number;
  log: LogKind;
  sabotage?: true;
  keep?: true;
  json?: true;
}>();
if (options.messages < Math.max(1, options.faults) * 10) {
  command.error('error: --messages must be at least 10, and at least 10 for each fault');
}

const rig = new Rig(tempFolder(), options.log);
// A frozen child would outlive a Ctrl-C.
process.on('exit', () => void rig.stop());
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
console.error(`The platform's data and output are in ${rig.folder}`);

const campaign = await Campaign.start(rig, options);
const onFault = ({ action, target, millis }: Fault): void => {
  const when = `fault ${campaign.faults.length}/${options.faults} after ${campaign.adapter.sent} messages`;
  const line = `${when}: ${action} ${target}, ${millis} ms`;
  console.error(line);
  appendFileSync(join(rig.folder, 'faults.out'), `${new Date().toISOString()} ${line}\n`);
};
await campaign.play(onFault, options.sabotage && (() => withhold(campaign.nats, 'liike', campaign.health)));
if (options.sabotage) await sabotage(campaign.nats, 'miku');
const report = reportOf(options, campaign, await campaign.judge());
await campaign.close();
await rig.stop();

console.log(options.json ? JSON.stringify(report) : reportText(report));
if (report.passed && !options.keep) removeFolder(rig.folder);
else {
  writeFileSync(join(rig.folder, 'report.json'), JSON.stringify(report, null, 2));
  console.error(`Kept ${rig.folder}`);
}
process.exitCode = report.passed ? 0 : 1;
