import type { FieldFaults, TrialReport } from '@kulkutie/api-types';
import { table } from '@kulkutie/audit';
import { helsinkiText, isoTime } from '@kulkutie/basics';
import { htmlText, printablePage } from '@kulkutie/evidence';

type Cells = readonly (string | number)[];
type Section = readonly [title: string, header: readonly string[], rows: readonly Cells[]];

const MAX_ROWS = 50;

const verdictOf = ({ fit }: TrialReport): string => (fit ? 'Fit to go live.' : 'Not fit to go live.');

function periodOf({ since, until, accepted, rejected }: TrialReport): string {
  const end = until ? helsinkiText(until) : `${helsinkiText(isoTime(Date.now()))}, and going on`;
  return `On trial from ${helsinkiText(since)} to ${end}: ${accepted} accepted, ${rejected} rejected.`;
}

function gapsOf({ gaps }: TrialReport): Cells[] {
  return [...new Set(gaps.map(({ clientSystem }) => clientSystem))].map((system) => {
    const own = gaps.filter(({ clientSystem }) => clientSystem === system);
    const ranges = own
      .slice(0, MAX_ROWS)
      .map(({ first, last }) => (first === last ? first : `${first}-${last}`));
    return [system, own.length, ranges.join(', ') + (own.length > MAX_ROWS ? ', …' : '')];
  });
}

function sectionsOf(report: TrialReport): Section[] {
  const { faults, warnings, skewSeconds: skew, timetables, stations, sections } = report;
  const byField = (title: string, groups: readonly FieldFaults[]): Section => [
    title,
    ['field', 'code', 'count', 'example'],
    groups.map(({ field, code, count, example }) => [field || '(message)', code, count, example]),
  ];
  const matches = Object.entries({
    'train routes, to a timetable': timetables,
    'routes, to the station register': stations,
    'sections, to the element register': sections,
  });
  const all: Section[] = [
    byField('Faults', faults),
    byField('Warnings', warnings),
    ['Seconds from TimeStamp to receipt', Object.keys(skew ?? {}), skew ? [Object.values(skew)] : []],
    ['Gaps in MessageIDs', ['system', 'gaps', 'missing'], gapsOf(report)],
    [
      'Matches',
      ['of', 'seen', 'matched', 'not, for example'],
      matches.map(([name, { seen, matched, missing }]) => [name, seen, matched, missing.join(', ')]),
    ],
  ];
  return all.map(([title, header, rows]) => [
    rows.length > MAX_ROWS ? `${title} (${MAX_ROWS} of ${rows.length})` : title,
    header,
    rows.slice(0, MAX_ROWS),
  ]);
}

export function trialReportAsText(report: TrialReport): string {
  const parts = sectionsOf(report).map(
    ([title, header, rows]) => `${title}\n${rows.length > 0 ? table(header, rows) : 'none'}`,
  );
  const summary = [`${report.sender}: ${verdictOf(report)}`, ...report.reasons, periodOf(report)];
  return `${[summary.join('\n'), ...parts].join('\n\n')}\n`;
}

export function trialReportAsHtml(report: TrialReport): string {
  // A field's path has no spaces, and on paper it would leave no room for its example.
  const breakable = (cell: Cells[number]): string =>
    htmlText(String(cell)).replace(/\.(?=[a-z])|\w{25}(?=\w)/g, '$&<wbr>');
  const row = (tag: string, cells: Cells): string =>
    `<tr>${cells.map((cell) => `<${tag}>${breakable(cell)}</${tag}>`).join('')}</tr>`;
  const parts = sectionsOf(report).map(([title, header, rows]) => {
    const lines = [row('th', header), ...rows.map((cells) => row('td', cells))].join('\n');
    return `<section><h2>${title}</h2>${rows.length > 0 ? `<table>${lines}</table>` : '<p>None.</p>'}</section>`;
  });
  const reasons = report.reasons.map((reason) => `<li>${htmlText(reason)}</li>`).join('');
  const summary = [
    `<p><b>${verdictOf(report)}</b></p>`,
    reasons && `<ul>${reasons}</ul>`,
    `<p>${periodOf(report)}</p>`,
  ];
  return printablePage(`Trial of ${report.sender}`, [...summary, ...parts].join('\n'));
}
