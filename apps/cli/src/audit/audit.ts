import { once } from 'node:events';
import type { AuditEntry } from '@kulkutie/api-types';
import { CSV_HEADING, DAY_FORMS, entryAsCsv, entryAsText, inertJson, parseTypedDay } from '@kulkutie/audit';
import {
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrainNumber,
  printable,
} from '@kulkutie/basics';
import { parseNotificationId } from '@kulkutie/kinds';
import { Auditor, type AuditSubject, storyOf } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { momentOf, refuse } from '../typed-values';
import { withHistory } from './with-history';

/** The subject as it was typed. */
export type Typed =
  | { train: string; date: string }
  | { station: string }
  | { notification: string }
  | { message: string }
  | { changes: true };

export interface AuditOptions {
  readonly asOf?: string;
  readonly from?: string;
  readonly to?: string;
  readonly originals: boolean;
  readonly json?: boolean;
  readonly csv?: boolean;
}

interface Layout {
  head(title: string): string;
  entry(entry: AuditEntry, index: number): string;
  readonly foot: string;
}

const LAYOUTS: Record<'text' | 'csv' | 'json', Layout> = {
  text: { head: (title) => `${printable(title)}. Times are Helsinki's.\n\n`, entry: entryAsText, foot: '' },
  csv: { head: () => CSV_HEADING, entry: entryAsCsv, foot: '' },
  json: {
    head: (title) => `{"title":${inertJson(title)},"entries":[`,
    entry: (entry, index) => `${index > 0 ? ',' : ''}\n${inertJson(entry)}`,
    foot: '\n]}\n',
  },
};

/** Gives the exit code. */
export async function printAudit(settings: Settings, typed: Typed, options: AuditOptions): Promise<number> {
  const subject = subjectOf(typed, options);
  const asOf = momentOf('--as-of', options.asOf, 'end');
  const layout = LAYOUTS[options.json ? 'json' : options.csv ? 'csv' : 'text'];

  return withHistory(settings, asOf, async (view, log) => {
    const { title, story } = storyOf(view, subject);
    await print(layout.head(title));
    let count = 0;
    for await (const entry of new Auditor(view, log).entries(story, options.originals)) {
      await print(layout.entry(entry, count++));
    }
    await print(layout.foot);
    if (count === 0) console.error(`kulkutie: the log has nothing about this: ${printable(title)}`);
    return count === 0 ? 1 : 0;
  });
}

export function subjectOf(typed: Typed, { from, to }: Pick<AuditOptions, 'from' | 'to'>): AuditSubject {
  if ('train' in typed) {
    // The HTTP routes put the date first, so either order passes.
    const [number, day] = parseTypedDay(typed.train) ? [typed.date, typed.train] : [typed.train, typed.date];
    const train = normaliseTrainNumber(number);
    if (!isTrainNumber(train)) refuse('the train number', number, 'up to 6 letters and digits');
    return { train, date: parseTypedDay(day) ?? refuse('the date', day, DAY_FORMS) };
  }
  if ('station' in typed) {
    const station = normaliseStationCode(typed.station);
    if (!isStationCode(station)) refuse('the station', typed.station, 'a station code, such as PSL');
    return { station, from: momentOf('--from', from, 'start'), to: momentOf('--to', to, 'end') };
  }
  if ('notification' in typed) {
    const id = parseNotificationId(typed.notification);
    return { notification: id ?? refuse('the notification', typed.notification, 'its ID, RT123 or LR123') };
  }
  return 'changes' in typed ? typed : { message: typed.message.trim() };
}

async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
