import { namesOf } from '@kulkutie/archive';
import { addDays, DAY_MS, helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import type { ArchiveFile } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import type { StoredEvent } from '@kulkutie/event-log';
import { EARLIEST, LATEST, type Span, type View } from './view';

// The one rule for a question about what has left the log: it is refused, with what it needs of the archive.

/** Of the events in these files, those that are wanted. */
export interface Search {
  readonly files: readonly ArchiveFile[];
  readonly wanted: (event: StoredEvent) => boolean;
}

export interface Need {
  /** All that was recorded in them. */
  readonly spans: readonly Required<Span>[];
  readonly searches: readonly Search[];
}

/** With a `need`, the question can be asked again of a view that holds that. */
export class Archived extends UserError {
  constructor(
    files: readonly ArchiveFile[],
    readonly need?: Need,
    cause = 'this is archived',
  ) {
    super(`${cause}, in ${namesOf(files)}. The command line reads the archive with --archive FOLDER`);
  }
}

export const UNSURE = 'the log has nothing about this, but its older part is archived';

/** A row of `archived`. A run has a date and a train, a notification only a name, and the row of all else neither. */
interface Gone {
  readonly date: string;
  readonly name: string;
  readonly first: number;
  readonly last: number;
  readonly until: number;
}

export function ownerOf(stream: string): Pick<Gone, 'date' | 'name'> {
  const [, date = '', train] =
    /^(?:timetable|routeset|override|judgement|undated)-(\d{4}-\d\d-\d\d)-(.*)$/s.exec(stream) ?? [];
  return { date, name: train ?? /^(?:trackwork|restriction)-(.*)$/s.exec(stream)?.[1] ?? '' };
}

export function archiveFiles(view: View): ArchiveFile[] {
  return JSON.parse(view.one<{ files: string }>('SELECT files FROM archive')?.files ?? '[]') as ArchiveFile[];
}

/** The log has all that was recorded after this. Undefined if it has lost nothing. */
export function archivedUntil(view: View): number | undefined {
  return view.one<{ until: number | null }>('SELECT until FROM archive')?.until ?? undefined;
}

/** As `archivedUntil`, for all but runs and notifications: routing's records, rejections and conflicts. */
export function recordsArchivedUntil(view: View): number | undefined {
  return gone(view, "date = '' AND name = ''")[0]?.until;
}

export const overlaps = ({ from, to }: Required<Span>, file: ArchiveFile): boolean =>
  Date.parse(file.to) >= from && Date.parse(file.from) < to;

/** What follows from an event, such as its delivery, may be recorded on the next day. */
export function withNextDay({ from = EARLIEST, to = LATEST }: Span): Required<Span> {
  return { from, to: to < Date.UTC(9000) ? helsinkiDayStart(addDays(helsinkiDay(to - 1), 2)) : LATEST };
}

/** @throws Archived unless the view holds all of it. A span counts only if it reaches back to `until`. */
export function requireAll(view: View, need: Need, until = archivedUntil(view), cause?: string): void {
  const { held } = view;
  const searched = need.searches.flatMap(({ files }) => files.map(({ name }) => name));
  if (held) {
    const known = new Set(held.searches.flatMap(({ files }) => files.map(({ name }) => name)));
    const spans = need.spans.filter(
      (span) => !held.spans.some(({ from, to }) => from <= span.from && span.to <= to),
    );
    if (spans.length > 0 || searched.some((name) => !known.has(name)))
      throw new Archived([], { ...need, spans });
    return;
  }
  const lost = need.spans.filter(({ from }) => until !== undefined && from <= until);
  if (lost.length + searched.length === 0) return;
  const files = archiveFiles(view).filter(
    (file) => searched.includes(file.name) || lost.some((span) => overlaps(span, file)),
  );
  if (files.length > 0) throw new Archived(files, need, cause);
}

/** The whole days that hold these times of recording, each with the next. */
export function daysOf(times: readonly number[]): Required<Span>[] {
  const earliest = new Map(times.toSorted((a, b) => b - a).map((time) => [helsinkiDay(time), time]));
  return [...earliest.values()].map((from) => withNextDay({ from, to: from + 1 }));
}

/** For a list of what came in a period. One with no start ends where the log does, unless its end is archived too. */
export function requireSpan(view: View, { from, to }: Span): void {
  const start = from ?? (to === undefined ? undefined : to - 1);
  if (start === undefined || start > (archivedUntil(view) ?? -Infinity)) return;
  requireAll(view, { spans: [{ from: from ?? EARLIEST, to: to ?? LATEST }], searches: [] });
}

/** A past moment cannot be shown once something that was known then has gone. */
export function requireMoment(view: View): void {
  if (view.isPast) requireSpan(view, { to: view.asOf + 1 });
}

/** For an answer about the runs of some departure dates, or of one train on them. */
export function requireRuns(view: View, first: string, last: string, train?: string): void {
  requireAll(view, { spans: [], searches: [searchOf(view, goneRuns(view, first, last, train))] });
}

export function requireNotification(view: View, id: string): void {
  requireAll(view, { spans: [], searches: [searchOf(view, goneNotification(view, id))] });
}

/** For a question that the log has no answer to, and that does not tell on which day to look. */
export function requireWhole(view: View, wanted: Search['wanted'] = () => true): void {
  if (archivedUntil(view) === undefined) return;
  requireAll(view, { spans: [], searches: [{ files: archiveFiles(view), wanted }] }, undefined, UNSURE);
}

/**
 * For work on all of a period's events. To judge them it may need more: the whole of each run that was under way,
 * the notifications that were in force, and the runs of some departure dates.
 */
export function requirePeriod(
  view: View,
  period: Span,
  more: readonly ('runs' | 'notifications')[] = [],
  dates?: readonly [first: string, last: string],
): void {
  const until = archivedUntil(view);
  if (until === undefined) return;
  const span = withNextDay(period);
  const last =
    span.from > until ? undefined : archiveFiles(view).findLast((file) => overlaps(span, file))?.last;
  const around = (what: (typeof more)[number], which: string): Gone[] =>
    last && more.includes(what)
      ? gone(view, `${which} AND first <= @last AND until >= @since`, { last, since: span.from - DAY_MS })
      : [];
  const found = [
    ...around('runs', "date <> ''"),
    ...around('notifications', "date = '' AND name <> ''").map((one) => ({
      ...one,
      last: Math.min(one.last, last ?? 0),
    })),
    ...(dates ? goneRuns(view, ...dates) : []),
  ];
  requireAll(view, { spans: [span], searches: [searchOf(view, found)] });
}

export function goneRuns(view: View, first: string, last: string, train?: string): Gone[] {
  return gone(view, 'date BETWEEN @first AND @last AND (@train IS NULL OR name = @train)', {
    first,
    last,
    train,
  });
}

export function goneNotification(view: View, id: string): Gone[] {
  return gone(view, "date = '' AND name = @id", { id });
}

/** The events of these runs and notifications. */
export function searchOf(view: View, found: readonly Gone[]): Search {
  const nameOf = ({ date, name }: Pick<Gone, 'date' | 'name'>): string => `${date}/${name}`;
  const names = new Set(found.map(nameOf));
  const files = found.length === 0 ? [] : archiveFiles(view);
  return {
    files: files.filter((file) => found.some(({ first, last }) => file.first <= last && file.last >= first)),
    wanted: ({ stream }) => names.has(nameOf(ownerOf(stream))),
  };
}

function gone(view: View, where: string, values?: Record<string, string | number | undefined>): Gone[] {
  return view.all(`SELECT * FROM archived WHERE ${where}`, values);
}
