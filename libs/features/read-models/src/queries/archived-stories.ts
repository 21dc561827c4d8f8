import { addDays, DAY_MS, helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import { asRead, type StoredEvent } from '@kulkutie/event-log';
import {
  archivedUntil,
  archiveFiles,
  daysOf,
  goneNotification,
  goneRuns,
  overlaps,
  recordsArchivedUntil,
  requireAll,
  type Search,
  searchOf,
  UNSURE,
  withNextDay,
} from '../archived';
import { keys } from '../keys';
import { parseEvent } from '../parse-event';
import { LATEST, type Span, type View } from '../view';
import type { Story } from './stories';

export type Subject =
  | { readonly train: string; readonly date: string }
  | ({ readonly station: string } & Required<Span>)
  | { readonly notification: string }
  /** A MessageID names many. Without `everywhere`, those that the log has will do. */
  | { readonly message: string; readonly everywhere?: boolean };

/** @throws Archived if an event of a story may have left the log, or the record of its delivery has. */
export function requireStory(view: View, subject: Subject | undefined, story: Story): void {
  const until = archivedUntil(view);
  if (until === undefined && !view.held) return;
  const spans = daysOf(story.map((seq) => view.bySeq(seq)?.recorded ?? 0));
  // A copy has been searched already, and lacks only the days of what was found.
  if (until === undefined || !subject)
    return requireAll(view, { spans, searches: [] }, recordsArchivedUntil(view) ?? -1);

  const { span, own } = placesOf(view, subject);
  const all = archiveFiles(view);
  const lostUntil = 'station' in subject ? until : (recordsArchivedUntil(view) ?? -1);
  const likely = all.filter(
    (file) =>
      own.files.some(({ name }) => name === file.name) ||
      (span && span.from <= lostUntil && overlaps(span, file)),
  );
  const isUnsure =
    'message' in subject
      ? story.length === 0 || (subject.everywhere && !view.byId(subject.message.toLowerCase()))
      : story.length + likely.length === 0 && (span?.from ?? 0) <= until;
  const tellsOfIt = filedUnder(subject);
  const search = {
    files: isUnsure ? all : likely,
    wanted: (event: StoredEvent) => own.wanted(event) || tellsOfIt(event),
  };
  // Its own days are nearly always needed, so asking for them at once saves reading the files twice.
  if (span && likely.length > 0) spans.push(span);
  requireAll(
    view,
    { spans, searches: [search] },
    recordsArchivedUntil(view) ?? -1,
    isUnsure ? UNSURE : undefined,
  );
}

/** When its events would usually be recorded, and which of its runs or notifications are known to be archived. */
function placesOf(view: View, subject: Subject): { span?: Required<Span>; own: Search } {
  if ('train' in subject) {
    const { train, date } = subject;
    const from = helsinkiDayStart(date);
    return {
      span: withNextDay({ from, to: from + DAY_MS }),
      own: searchOf(view, goneRuns(view, date, date, train)),
    };
  }
  if ('station' in subject) {
    const { from, to } = subject;
    const { files } = searchOf(view, goneRuns(view, addDays(helsinkiDay(from), -1), helsinkiDay(to)));
    // What happened in the period cannot have been recorded before it.
    const later = files.filter((file) => overlaps({ from, to: LATEST }, file));
    return { span: withNextDay(subject), own: { files: later, wanted: () => false } };
  }
  return {
    own: searchOf(view, 'notification' in subject ? goneNotification(view, subject.notification) : []),
  };
}

function filedUnder(subject: Subject): Search['wanted'] {
  const [name, prefix] =
    'train' in subject
      ? [subject.train, keys.train(subject.train, subject.date)]
      : 'station' in subject
        ? [subject.station, keys.stationDay(subject.station)]
        : 'notification' in subject
          ? [subject.notification, keys.notification(subject.notification)]
          : [subject.message];
  const quoted = JSON.stringify(name).slice(1, -1);
  return (stored) => {
    if (!prefix && stored.id === name.toLowerCase()) return true;
    const event = asRead(stored, 'text');
    if (!event.data.includes(quoted) && !event.meta.includes(quoted)) return false;
    const { filing, msgId } = parseEvent(event);
    return prefix
      ? filing.keys.some((key) => key.startsWith(prefix))
      : [filing.messageId, msgId].includes(name);
  };
}
