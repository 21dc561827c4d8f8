import type { SearchHit } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { useParameters, withParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { useAsOf } from '../time/moment';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { countOf } from '../ui/wording';

const TYPES = { train: 'Train', station: 'Station', notification: 'Notification', event: 'Message' };
const HINT =
  'Type a train (45, IC 45 Pasila, 45 today, 45 25.12.2026), a station, an RT or LR number, or a message ID (7001, ESKO 7001).';
const NARROWER: Partial<Record<SearchHit['type'], string>> = {
  train: 'For an earlier day, add its date.',
  station: 'Type more of the name.',
  event: 'Put the CTC system’s name first.',
};

function pathOf({ type, departureDate = '', trainNumber = '', stationCode, id }: SearchHit): string {
  return type === 'train' ? paths.train(departureDate, trainNumber) : paths[type](stationCode ?? id ?? '');
}

export function SearchPage(): ReactNode {
  const q = useParameters().get('q')?.trim();
  return <Page title="Search">{q ? <Hits q={q} /> : <p>{HINT}</p>}</Page>;
}

function Hits({ q }: { q: string }): ReactNode {
  const [read, asOf] = [useRead('/search', { q }), useAsOf()];
  const [only, ...others] = read.answer ?? [];
  if (only && others.length === 0) return <Redirect replace to={withParameters(pathOf(only), { asOf })} />;
  return (
    <Panel
      title={`“${q}”`}
      aside={
        read.answer && (
          <span>
            {read.answer.some(({ more }) => more) && 'More than '}
            {countOf(read.answer.length, 'result')}
          </span>
        )
      }
    >
      <Loaded read={read}>
        {(hits) =>
          hits.length === 0 ? (
            <Empty title="Nothing found">{HINT}</Empty>
          ) : (
            <ul className="rows">
              {hits.map((hit) => (
                <li key={pathOf(hit)}>
                  <Badge>{TYPES[hit.type]}</Badge> <Link to={pathOf(hit)}>{hit.label}</Link>
                  {hit.more && <p className="note">There are more of these. {NARROWER[hit.type]}</p>}
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}
