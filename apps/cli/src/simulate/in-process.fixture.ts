import { Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import { subjects } from '@kulkutie/contracts';
import { itemsOf } from '@kulkutie/decoder';
import { type EventLog, openEventLog, type Position, timeTextOf } from '@kulkutie/event-log';
import { kindOfType } from '@kulkutie/kinds';
import { alertsOf, openReadModels, type View } from '@kulkutie/read-models';
import { logUrlOf, readSettings } from '@kulkutie/settings';
import { type Mark, markOf, type Step } from '@kulkutie/simulator';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { UnitOfWork, Validator } from '@kulkutie/validator';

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

/**
 * Plays steps through the services' own decoder, validator, log, judge and read models. NATS is left out, as it
 * would stamp each message with the present time.
 */
export async function play(steps: Iterable<Step>, options: Options = {}): Promise<Played> {
  const settings = readSettings({ KULKUTIE_DATA: tempFolder() });
  const log = await openEventLog(logUrlOf(settings));
  const played: Played = { expected: [], published: [], wrongVerdicts: [] };
  try {
    await send(log, steps, options, played);
    const models = await openReadModels(settings, log);
    try {
      await collect(log, models.view(), played);
      options.look?.(models.view());
    } finally {
      models.close();
    }
    return played;
  } finally {
    await log.close();
    removeFolder(settings.data);
  }
}

async function send(log: EventLog, steps: Iterable<Step>, { sentAt, format }: Options, played: Played) {
  const validator = new Validator(await UnitOfWork.open(log), {}, 0);
  const judge = new Judge({ source: log, journal: log, setAside: (_, error) => Promise.reject(error) });
  let [sequence, judged]: [number, Position?] = [0];
  const take = async (batch: Step[]) => {
    const items = batch.flatMap(({ kind, sender, payload, at }) =>
      itemsOf({
        subject: subjects.in(kind, sender),
        data: Buffer.from(payload(format)),
        sequence: ++sequence,
        at: sentAt ?? at,
      }),
    );
    for (const { item, verdict } of await validator.validate(items)) {
      const step = batch[batch.length - 1 - (sequence - item.receipt.sequence)]!;
      if (verdict.status !== step.verdict)
        played.wrongVerdicts.push(`${verdict.status}: ${step.payload(format)}`);
    }
    for await (const events of log.readAll(judged)) {
      judged = events.at(-1)!.position;
      const inputs = events.filter(({ type }) => JUDGED_KINDS.includes(kindOfType(type)!));
      await judge.handle(
        inputs.map((event) => ({ ...event, data: JSON.parse(event.data), time: timeTextOf(event) })),
      );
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
