import { Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import { subjects, type Verdict } from '@kulkutie/contracts';
import { itemsOf } from '@kulkutie/decoder';
import { type EventLog, openEventLog, type Position, timeTextOf } from '@kulkutie/event-log';
import { type InputKind, kindOfType } from '@kulkutie/kinds';
import { type OpenModels, openReadModels, type View } from '@kulkutie/read-models';
import { logUrlOf, readSettings, type Settings } from '@kulkutie/settings';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { UnitOfWork, Validator } from '@kulkutie/validator';

export interface Sent {
  readonly kind: InputKind;
  readonly sender?: string;
  readonly payload: string;
  /** When it is received. */
  readonly at: number;
}

export interface Services {
  readonly settings: Settings;
  readonly log: EventLog;
  /** Gives each message's verdict, with the index of its payload, once miku has judged them. */
  send(payloads: readonly Sent[]): Promise<{ index: number; verdict: Verdict }[]>;
  view(): Promise<View>;
  stop(): Promise<void>;
}

/**
 * The services' own decoder, validator, log, judge and read models, in this process. NATS is left out, as it would
 * stamp each message with the present time.
 */
export async function startServices(): Promise<Services> {
  const settings = readSettings({ KULKUTIE_DATA: tempFolder() });
  const log = await openEventLog(logUrlOf(settings));
  const validator = new Validator(await UnitOfWork.open(log), {}, 0);
  const judge = new Judge({ source: log, journal: log, setAside: (_, error) => Promise.reject(error) });
  let [sequence, judged, models]: [number, Position?, OpenModels?] = [0];
  return {
    settings,
    log,
    async send(payloads) {
      const first = sequence + 1;
      const items = payloads.flatMap(({ kind, sender = 'test', payload, at }) =>
        itemsOf({ subject: subjects.in(kind, sender), data: Buffer.from(payload), sequence: ++sequence, at }),
      );
      const verdicts = await validator.validate(items);
      for await (const events of log.readAll(judged)) {
        judged = events.at(-1)?.position;
        const inputs = events.filter(({ type }) => JUDGED_KINDS.some((kind) => kind === kindOfType(type)));
        await judge.handle(
          inputs.map((event) => ({
            ...event,
            data: JSON.parse(event.data) as unknown,
            time: timeTextOf(event),
          })),
        );
      }
      return verdicts.map(({ item, verdict }) => ({ index: item.receipt.sequence - first, verdict }));
    },
    async view() {
      await (models ??= await openReadModels(settings, log)).catchUp();
      return models.view();
    },
    async stop() {
      models?.close();
      await log.close();
      removeFolder(settings.data);
    },
  };
}
