import type { AuditEntry } from '@kulkutie/api-types';
import { CSV_HEADING, entryAsCsv, entryAsText, inertJson } from '@kulkutie/audit';
import { DAY_FORMS, parseTypedDay, printable, STATION_CODE, TRAIN_NUMBER } from '@kulkutie/basics';
import { parseNotificationId } from '@kulkutie/kinds';
import { Auditor, type AuditSubject, storyOf } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { print } from '../messages/print';
import { momentOf, refuse, valueOf } from '../typed-values';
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
    const { title, story } = storyOf(view, { ...subject, everywhere: settings.archive !== undefined });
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
    const train = valueOf('the train number', number, TRAIN_NUMBER);
    return { train, date: parseTypedDay(day) ?? refuse('the date', day, DAY_FORMS) };
  }
  if ('station' in typed) {
    const station = valueOf('the station', typed.station, STATION_CODE);
    return { station, from: momentOf('--from', from, 'start'), to: momentOf('--to', to, 'end') };
  }
  if ('notification' in typed) {
    const id = parseNotificationId(typed.notification);
    return { notification: id ?? refuse('the notification', typed.notification, 'its ID, RT123 or LR123') };
  }
  return 'changes' in typed ? typed : { message: typed.message.trim() };
}
