import type { EventLog } from '@kulkutie/event-log';
import { kindOfType } from '@kulkutie/kinds';
import { alertsOf, type View } from '@kulkutie/read-models';
import { type Mark, markOf, type Step } from '@kulkutie/simulator';
import { type Services, startServices } from '@kulkutie/test-services';

const BATCH = 200;

export interface Played {
  readonly expected: Mark[];
  readonly published: Mark[];
  readonly wrongVerdicts: string[];
}

interface Options {
  readonly sentAt?: number;
  readonly format?: 'json';
  readonly look?: (view: View) => void;
}

export async function play(steps: Iterable<Step>, options: Options = {}): Promise<Played> {
  const services = await startServices();
  const played: Played = { expected: [], published: [], wrongVerdicts: [] };
  try {
    await send(services, steps, options, played);
    const view = await services.view();
    await collect(services.log, view, played);
    options.look?.(view);
    return played;
  } finally {
    await services.stop();
  }
}

async function send(services: Services, steps: Iterable<Step>, { sentAt, format }: Options, played: Played) {
  const take = async (batch: Step[]) => {
    const sent = batch.map((step) => ({ ...step, payload: step.payload(format), at: sentAt ?? step.at }));
    for (const { index, verdict } of await services.send(sent)) {
      if (verdict.status !== sent[index].verdict)
        played.wrongVerdicts.push(`${verdict.status}: ${sent[index].payload}`);
    }
  };
  const batch: Step[] = [];
  for (const step of steps) {
    played.expected.push(...step.events.map(({ kind, data }) => markOf(kind, data)));
    if (batch.push(step) === BATCH) await take(batch.splice(0));
  }
  await take(batch);
}

async function collect(log: EventLog, view: View, { published }: Played) {
  for await (const events of log.readAll()) {
    for (const event of events) {
      const kind = kindOfType(event.type);
      if (kind) published.push(markOf(kind, JSON.parse(event.data)));
      if (kind === 'routeset')
        published.push(...alertsOf(view, event).map(({ data }) => markOf('conflict', data)));
    }
  }
}
