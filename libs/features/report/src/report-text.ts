import type { Report, Spread, TrackChangeCounts } from '@kulkutie/api-types';
import { helsinkiTime, table } from '@kulkutie/audit';

type Row = readonly (string | number)[];

const SPREAD = ['min', 'p10', 'median', 'p90', 'p99', 'max'] as const;

export function reportAsText({ from, to, trackChanges, warning, senders, deliveries }: Report): string {
  const { stations, byCause, byChange } = trackChanges;
  const kinds = [...Object.keys(byCause).map((cause) => `by ${cause}`), ...Object.keys(byChange)];
  const parts = [
    `Received from ${helsinkiTime(from)} to ${helsinkiTime(to)}`,
    section(
      'Track changes',
      ['station', 'total', ...kinds.map((kind) => kind.toLowerCase())],
      stations.map((one) => countsRow(one.stationCode, one)),
      countsRow('(all)', trackChanges),
    ),
    section(
      `Warning before the real departure (${warning.departures} measured, ${warning.noActualTime} with no actual time, ${warning.notSent} not sent)`,
      ['warning', 'departures'],
      warning.seconds ? warning.bands.map(({ label, count }) => [label, count]) : [],
    ),
    ...(warning.seconds ? [table(['', ...SPREAD], [['seconds', ...spreadRow(warning.seconds)]])] : []),
    section(
      'Rejections',
      ['sender', 'accepted', 'rejected', 'rate'],
      senders.map((one) => [
        one.sender,
        one.accepted,
        one.rejected,
        `${(one.rejectionRate * 100).toFixed(2)} %`,
      ]),
    ),
    section(
      'Delivery times, in milliseconds from receipt',
      ['destination', 'sent', 'skipped', ...SPREAD],
      deliveries.map((one) => [one.destination, one.sent, one.skipped, ...spreadRow(one.milliseconds)]),
    ),
  ];
  return `${parts.join('\n\n')}\n`;
}

function section(title: string, header: readonly string[], rows: Row[], ...foot: Row[]): string {
  return `${title}\n${rows.length > 0 ? table(header, [...rows, ...foot]) : 'none'}`;
}

function countsRow(name: string, { total, byCause, byChange }: TrackChangeCounts): Row {
  return [name, total, ...Object.values(byCause), ...Object.values(byChange)];
}

function spreadRow(spread: Spread | undefined): Row {
  return SPREAD.map((name) => spread?.[name] ?? '-');
}
