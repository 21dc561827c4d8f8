import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Kind } from '@kulkutie/kinds';
import { messageOf, UserError } from '@kulkutie/errors';
import type { Step } from '@kulkutie/simulator';

const derived = (step: Step, wanted: Kind): object[] =>
  step.events.filter(({ kind }) => kind === wanted).map(({ data }) => data);

export async function printSteps(steps: AsyncIterable<Step>): Promise<void> {
  for await (const step of steps) {
    const line = JSON.stringify({
      time: new Date(step.at).toISOString(),
      sender: step.sender,
      kind: step.kind,
      payload: step.payload(),
      verdict: step.verdict,
      trackChanges: derived(step, 'trackchange'),
      conflicts: derived(step, 'conflict'),
    });
    if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
  }
}

/** Writes `<kind>.jsonl` for each kind that is sent, and `expected-<kind>.jsonl` for each that is derived. */
export async function saveSteps(steps: AsyncIterable<Step>, folder: string): Promise<void> {
  const files = new Map<string, number>();
  const write = (name: string, line: string): void => {
    const file = files.get(name) ?? openSync(join(folder, `${name}.jsonl`), 'wx');
    files.set(name, file);
    writeFileSync(file, `${line}\n`);
  };
  try {
    mkdirSync(folder, { recursive: true });
    if (readdirSync(folder).length > 0) throw new Error('the folder is not empty; name a new one');
    for await (const step of steps) {
      write(step.kind, step.payload('json'));
      for (const { kind, data } of step.events.slice(1)) write(`expected-${kind}`, JSON.stringify(data));
    }
  } catch (error) {
    throw new UserError(`--out ${folder}: ${messageOf(error)}`);
  } finally {
    for (const file of files.values()) closeSync(file);
  }
}
