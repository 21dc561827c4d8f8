import type { Report } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { Download } from '../desk/download';
import { ChoiceFilter } from '../navigation/filters';
import { useParameters, withParameters } from '../navigation/parameters';
import { useStationName } from '../stations/register';
import { durationOf, fullTimeOf, HOUR, MINUTE, SECOND } from '../time/helsinki';
import { useAsOf, useMoment } from '../time/moment';
import { Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { countOf, numberOf } from '../ui/wording';
import { Bars } from './bars';
import './report.css';

const PERIODS = [
  ['', '24 hours'],
  ['7', '7 days'],
  ['30', '30 days'],
] as const;
const STATIONS_SHOWN = 10;

export function ReportPage(): ReactNode {
  const [asked, moment, asOf] = [useParameters().get('days'), useMoment(HOUR), useAsOf()];
  const days = PERIODS.find(([value]) => value === asked)?.[0];
  const from = days ? new Date(moment - Number(days) * 24 * HOUR).toISOString() : undefined;
  const read = useRead('/report', { from }, MINUTE);
  return (
    <Page
      title="Report"
      aside={read.answer && <span>{`${fullTimeOf(read.answer.from)} to ${fullTimeOf(read.answer.to)}`}</span>}
    >
      <div className="filters">
        <ChoiceFilter parameter="days" label="The last" options={PERIODS} />
        <Download
          label="Save as CSV"
          path={withParameters('/report', { from, asOf, format: 'csv' })}
          file="report.csv"
        />
      </div>
      <Loaded read={read}>{(report) => <Charts report={report} />}</Loaded>
    </Page>
  );
}

function Charts({ report: { trackChanges, warning, senders, deliveries } }: { report: Report }): ReactNode {
  const stationName = useStationName();
  const median = warning.seconds?.median;
  return (
    <div className="columns two">
      <Panel
        title="Track changes at the busiest stations"
        aside={<span>{numberOf(trackChanges.total)} in all</span>}
      >
        <Bars
          whenEmpty="No track changed"
          series={['By a route', 'By a timetable', 'By an operator']}
          bars={trackChanges.stations.slice(0, STATIONS_SHOWN).map(({ stationCode, total, byCause }) => ({
            name: stationName(stationCode),
            values: [byCause.ROUTE, byCause.TIMETABLE, byCause.OPERATOR],
            text: numberOf(total),
          }))}
        />
      </Panel>
      <Panel
        title="Warning before departure"
        aside={
          median !== undefined && (
            <span>
              Median {durationOf(Math.abs(median) * SECOND)} {median < 0 && 'too late'}
            </span>
          )
        }
      >
        <Bars
          whenEmpty="No moved departure could be measured"
          bars={(warning.departures > 0 ? warning.bands : []).map(({ label, count }) => ({
            name: label,
            values: [count],
            text: numberOf(count),
          }))}
        />
        <p className="note">
          {countOf(warning.departures, 'departure')} measured. Not measured: {numberOf(warning.noActualTime)}{' '}
          with no actual time, and {numberOf(warning.notSent)} whose change was not sent.
        </p>
      </Panel>
      <Panel title="Rejections by sender">
        <Bars
          whenEmpty="No message came"
          bars={senders.map(({ sender, accepted, rejected, rejectionRate }) => ({
            name: sender,
            values: [rejectionRate],
            text: `${(100 * rejectionRate).toFixed(1)}%, ${numberOf(rejected)} of ${numberOf(accepted + rejected)}`,
          }))}
        />
      </Panel>
      <Panel title="Time from receipt to delivery">
        <Bars
          whenEmpty="Nothing was delivered"
          series={['Median', 'Up to the 99th percentile']}
          bars={deliveries.map(({ destination, milliseconds: time }) => ({
            name: destination,
            values: time ? [time.median, time.p99 - time.median] : [],
            text: time ? `${numberOf(time.median)} ms, p99 ${numberOf(time.p99)} ms` : 'Not on record',
          }))}
        />
      </Panel>
    </div>
  );
}
