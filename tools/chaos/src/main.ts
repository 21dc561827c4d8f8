import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { type Outcome, runCampaign } from './campaign';
import { type LogKind, Rig } from './rig';

const SHOWN_FINDINGS = 20;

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
  .option('--keep', "keep the data and the services' output even if all is well")
  .option('--json', 'print the result as JSON')
  .parse();
const options = command.opts<{
  seed: string;
  faults: number;
  messages: number;
  log: LogKind;
  keep?: true;
  json?: true;
}>();
if (options.messages < options.faults * 10)
  command.error('error: --messages must be at least ten times --faults');

function summaryOf({ faults, messages, retries, evidence, findings, failures }: Outcome, rig: Rig): object {
  const tally = (keys: string[]): Record<string, number> =>
    Object.fromEntries(
      [...new Set(keys)].sort().map((key) => [key, keys.filter((each) => each === key).length]),
    );
  return {
    seed: options.seed,
    log: options.log,
    seconds: Math.round(process.uptime()),
    faults: tally(faults.map(({ action }) => action)),
    messages,
    retries,
    crashes: rig.crashes,
    logged: evidence.log.length,
    delivered: Object.fromEntries([...evidence.streams].map(([name, events]) => [name, events.length])),
    findings: tally(findings.map(({ problem }) => problem)),
    failures,
  };
}

function print(summary: object, { findings }: Outcome, passed: boolean): void {
  if (options.json) return console.log(JSON.stringify({ passed, ...summary }));
  for (const [name, value] of Object.entries(summary) as [string, object | string | number][]) {
    const parts =
      typeof value !== 'object'
        ? [value]
        : Array.isArray(value)
          ? value
          : Object.entries(value).map((pair) => pair.join(' '));
    console.log(`${name.padEnd(10)} ${parts.join(', ') || 'none'}`);
  }
  for (const { where, problem, label } of findings.slice(0, SHOWN_FINDINGS)) {
    console.log(`  ${where}: ${problem}: ${label}`);
  }
  console.log(passed ? 'PASSED: none lost, doubled or out of order' : 'FAILED');
}

const rig = new Rig(tempFolder(), options.log);
// A frozen child would outlive a Ctrl-C.
process.on('exit', () => void rig.stop());
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
console.error(`The platform's data and output are in ${rig.folder}`);

const outcome = await runCampaign(rig, {
  ...options,
  onFault({ action, target, millis }, number, sent) {
    const line = `fault ${number}/${options.faults} after ${sent} messages: ${action} ${target}, ${millis} ms`;
    console.error(line);
    appendFileSync(join(rig.folder, 'faults.out'), `${new Date().toISOString()} ${line}\n`);
  },
});
await rig.stop();
const passed = outcome.findings.length === 0 && outcome.failures.length === 0;
print(summaryOf(outcome, rig), outcome, passed);
if (passed && !options.keep) removeFolder(rig.folder);
else {
  writeFileSync(join(rig.folder, 'findings.json'), JSON.stringify(outcome.findings, null, 1));
  console.error(`Kept ${rig.folder}`);
}
process.exitCode = passed ? 0 : 1;
