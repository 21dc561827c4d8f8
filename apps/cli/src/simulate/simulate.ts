import type { NatsConnection } from '@nats-io/transport-node';
import { helsinkiDay, helsinkiInstants } from '@kulkutie/basics';
import { NotQueuedError } from '@kulkutie/client';
import { UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { movedToDay, simulateNetwork, simulateTimetables, type Step } from '@kulkutie/simulator';
import { startProgress } from '../progress';
import { Check, type Findings } from './check';
import { playDemo } from './demo';
import { dateOf, type SimulateFlags, speedOf, trainsOf } from './options';
import { paced } from './pace';
import { readTimetables } from './read-timetables';
import { printSteps, saveSteps } from './save';
import { SimulatedSenders } from './senders';
import { Summary } from './summary';

const SHOWN_DIFFERENCES = 20;

export async function simulate(files: string[], flags: SimulateFlags, settings: Settings): Promise<void> {
  if (files.length > 0 && (flags.demo || flags.trains !== undefined)) {
    throw new UserError(
      `${flags.demo ? '--demo' : '--trains'} generates its own timetables; leave out the files`,
    );
  }
  if (flags.demo) return connected(settings, (nats) => playDemo(nats, flags.seed));

  const speed = speedOf(flags);
  const summary = new Summary();
  const steps = counted(paced(await scriptOf(files, flags), speed), summary);
  if (flags.print) return printSteps(steps);
  if (flags.out !== undefined) {
    await saveSteps(steps, flags.out);
    return report(summary, flags);
  }
  await connected(settings, async (nats) => {
    const senders = new SimulatedSenders(nats);
    const check = flags.check && (await Check.start(nats));
    try {
      for await (const step of steps) {
        const submission = await senders.submit(step);
        if (check) await check.add(step, submission);
      }
      report(summary, flags, await check?.finish());
    } finally {
      senders.close();
    }
    if (check?.playedBefore)
      console.error('The platform has seen these messages before; try another --date.');
  });
}

async function scriptOf(files: string[], flags: SimulateFlags): Promise<Iterable<Step>> {
  const date = dateOf(flags);
  // Saved files may be sent at any time, and a kind at a time.
  const receipt = flags.out === undefined ? Date.now() : undefined;
  if (files.length === 0) {
    const [from] = helsinkiInstants(Date.parse(`${date ?? helsinkiDay(Date.now())}T06:00Z`));
    return simulateNetwork({ seed: flags.seed, from, trains: trainsOf(flags), receipt });
  }
  const timetables = await readTimetables(files);
  return simulateTimetables(
    date ? timetables.map((each) => movedToDay(each, date)) : timetables,
    flags.seed,
    receipt,
  );
}

async function* counted(steps: AsyncIterable<Step>, summary: Summary): AsyncGenerator<Step> {
  const progress = startProgress();
  try {
    for await (const step of steps) {
      yield step;
      summary.add(step);
      progress.update(() => summary.progress());
    }
  } finally {
    progress.done();
  }
}

async function connected(settings: Settings, work: (nats: NatsConnection) => Promise<void>): Promise<void> {
  const nats = await connectNats(settings, 'simulator');
  try {
    await work(nats);
  } catch (error) {
    throw error instanceof NotQueuedError ? new UserError(error.message) : error;
  } finally {
    await nats.close();
  }
}

function report(summary: Summary, { json, out }: SimulateFlags, findings?: Findings): void {
  const { messages, ...expected } = summary.counts;
  if (findings?.differences.length) process.exitCode = 1;
  if (json) return console.log(JSON.stringify({ messages, expected, ...findings }));
  console.log(
    out === undefined
      ? `Sent ${messages} simulated messages.`
      : `Saved ${messages} simulated messages in ${out}.`,
  );
  console.log(summary.expectation());
  if (!findings) return;
  const { differences, announcements } = findings;
  const { wrong, missed, repeated } = announcements;
  console.log(`Announcements: ${wrong} wrong, ${missed} missed, ${repeated} repeated.`);
  for (const line of differences.slice(0, SHOWN_DIFFERENCES)) console.log(`  ${line}`);
  console.log(
    differences.length > 0 ? `Differences: ${differences.length}.` : 'The platform did exactly that.',
  );
}
