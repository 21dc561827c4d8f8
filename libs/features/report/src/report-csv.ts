import type { Report, TrackChangeCounts } from '@kulkutie/api-types';
import { csvLine, helsinkiTime } from '@kulkutie/audit';

type Figures = Readonly<Record<string, string | number>>;

/** One figure on each row, which is the shape that a pivot table takes. */
export function reportAsCsv({ from, to, trackChanges, warning, senders, deliveries }: Report): string {
  const { departures, noActualTime, notSent } = warning;
  const rows = [
    ...rowsOf('period', '', { from: helsinkiTime(from), to: helsinkiTime(to) }),
    ...trackChanges.stations.flatMap((one) => rowsOf('track_changes', one.stationCode, countsOf(one))),
    ...rowsOf('warning', '', { departures, no_actual_time: noActualTime, not_sent: notSent }),
    ...rowsOf('warning', '', named('seconds', warning.seconds)),
    ...warning.bands.flatMap(({ label, count }) => rowsOf('warning_bands', label, { departures: count })),
    ...senders.flatMap(({ sender, accepted, rejected, rejectionRate }) =>
      rowsOf('senders', sender, { accepted, rejected, rejection_rate: Number(rejectionRate.toFixed(6)) }),
    ),
    ...deliveries.flatMap(({ destination, sent, skipped, milliseconds }) =>
      rowsOf('deliveries', destination, { sent, skipped, ...named('ms', milliseconds) }),
    ),
  ];
  return `\uFEFFsection,name,figure,value\r\n${rows.join('')}`;
}

function rowsOf(section: string, name: string, figures: Figures): string[] {
  return Object.entries(figures).map(([figure, value]) => csvLine([section, name, figure, value]));
}

function countsOf({ total, byCause, byChange }: TrackChangeCounts): Figures {
  return { total, ...named('cause', byCause), ...named('change', byChange) };
}

function named(prefix: string, figures: object = {}): Figures {
  return Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [`${prefix}_${name.toLowerCase()}`, value as number]),
  );
}
