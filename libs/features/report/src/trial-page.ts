import type { FieldFaults, TrialReport } from '@kulkutie/api-types';
import { helsinkiTime, table } from '@kulkutie/audit';
import { htmlText, printablePage } from '@kulkutie/evidence';

type Cells = readonly (string | number)[];
type Section = readonly [title: string, header: readonly string[], rows: readonly Cells[]];

const MAX_ROWS = 50;

function summaryOf({ fit, reasons, since, until, accepted, rejected }: TrialReport): string[] {
  const period = `from ${helsinkiTime(since)}${until ? ` to ${helsinkiTime(until)}` : ''}`;
  return [
    fit ? 'Fit to go live.' : 'Not fit to go live.',
    ...reasons,
    `On trial ${period}: ${accepted} accepted, ${rejected} rejected.`,
  ];
}

function sectionsOf(report: TrialReport): Section[] {
  const { faults, warnings, skewSeconds: skew, gaps, timetables, stations, sections } = report;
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
    [
      'Gaps in MessageIDs',
      ['system', 'first', 'last'],
      gaps.map((gap) => [gap.clientSystem, gap.first, gap.last]),
    ],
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
  return `${[`${report.sender}: ${summaryOf(report).join('\n')}`, ...parts].join('\n\n')}\n`;
}

export function trialReportAsHtml(report: TrialReport): string {
  const row = (tag: string, cells: Cells): string =>
    `<tr>${cells.map((cell) => `<${tag}>${htmlText(String(cell))}</${tag}>`).join('')}</tr>`;
  const parts = sectionsOf(report).map(([title, header, rows]) => {
    const lines = [row('th', header), ...rows.map((cells) => row('td', cells))].join('\n');
    return `<section><h2>${title}</h2>${rows.length > 0 ? `<table>${lines}</table>` : '<p>None.</p>'}</section>`;
  });
  const summary = summaryOf(report).map((line) => `<p>${htmlText(line)}</p>`);
  return printablePage(`Trial of ${report.sender}`, [...summary, ...parts].join('\n'));
}
