import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { Switcher } from '../navigation/switcher';
import { TextFilter } from '../navigation/filters';
import { MINUTE } from '../time/helsinki';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { countOf, folded } from '../ui/wording';
import { nameOfStation } from './register';

const FINNISH = new Intl.Collator('fi');

export function StationsPage(): ReactNode {
  const [read, parameters] = [useRead('/stations', {}, 5 * MINUTE), useParameters()];
  const wanted = folded(parameters.get('q') ?? '');
  const shown = (read.answer ?? [])
    .filter((station) => parameters.get('show') === 'all' || station.passengerTraffic !== false)
    .filter((station) => folded(`${station.stationName} ${station.stationShortCode}`).includes(wanted))
    .sort((a, b) => FINNISH.compare(a.stationName, b.stationName));
  return (
    <Page title="Stations">
      <div className="filters">
        <TextFilter parameter="q" label="Name or code" />
        <Switcher parameter="show" usual="Passenger stations" value="all" other="All" />
      </div>
      <Panel title={countOf(shown.length, 'station')}>
        <Loaded read={read}>
          {(all) => (
            <>
              {all.length === 0 && (
                <Empty title="No station register is loaded">
                  Load one with <code>kulkutie send stations FILE</code>. Until then, search for a station by
                  its code.
                </Empty>
              )}
              {all.length > 0 && shown.length === 0 && (
                <Empty title="No station matches">Shorten the name, or show all stations.</Empty>
              )}
              <ul className="station-index">
                {shown.map((station) => (
                  <li key={station.stationShortCode}>
                    <Link to={paths.station(station.stationShortCode)}>
                      {nameOfStation(station)} <small>{station.stationShortCode}</small>
                    </Link>
                  </li>
                ))}
              </ul>
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
