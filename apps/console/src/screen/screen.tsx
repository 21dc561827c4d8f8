import { normaliseTrack } from '@kulkutie/basics';
import { type ReactNode, useEffect } from 'react';
import { token } from '../api/request';
import { useParameters } from '../navigation/parameters';
import { Trilingual, WORDS } from '../stations/passenger-words';
import { isShown } from '../stations/next-calls';
import { StationNames, StationRegister, useStationName, useStations } from '../stations/register';
import { useNow } from '../time/clock';
import { minuteOf } from '../time/helsinki';
import { useStore } from '../ui/store';
import { linesOf } from './lines';
import { PAGE_MILLIS, Trains } from './trains';
import { useBoard } from './use-board';
import './screen.css';

export const SCREEN_PATH = /^\/screen\/([^/]+)(?:\/(\w+))?\/?$/;

/** A display has no keyboard, so its token stands in its start address, in the part that is never sent. */
function takeToken(): void {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!given) return;
  token.set(given);
  history.replaceState(null, '', location.pathname + location.search);
}

if (SCREEN_PATH.test(location.pathname)) {
  takeToken();
  addEventListener('hashchange', takeToken);
}

/** A passenger display that fills the window. */
export function Screen(): ReactNode {
  const [, station = '', platform] = SCREEN_PATH.exec(location.pathname) ?? [];
  return (
    <StationRegister key={useStore(token)}>
      <Display station={decodeURIComponent(station)} platform={platform && normaliseTrack(platform)} />
    </StationRegister>
  );
}

function Display({ station, platform }: { station: string; platform: string | undefined }): ReactNode {
  const side = useParameters().get('show') === 'arrivals' ? 'arrival' : 'departure';
  const { calls, stationCode = station, isStale, freshAt, refusal } = useBoard(station);
  const [now, register, name] = [useNow(PAGE_MILLIS), useStations(), useStationName()(stationCode)];
  useEffect(() => void (document.title = `${name} · Kulkutie`), [name]);
  const lines = linesOf(calls?.values() ?? [], side, platform).filter((line) => isShown(line, now));
  const isUnknown = calls?.size === 0 && register.size > 0 && !register.has(stationCode);
  return (
    <main className="screen">
      <header>
        <h1>
          <span>
            <StationNames code={stationCode} />
          </span>{' '}
          {platform && <span className="screen-platform">{platform}</span>}
        </h1>
        <Trilingual words={WORDS[side]} />
        <time>{minuteOf(now)}</time>
      </header>
      {isStale && (
        <div className="screen-stale" role="alert">
          <Trilingual words={WORDS.stale} />
          {freshAt && (
            <p>
              <Trilingual words={WORDS.updated} /> {minuteOf(freshAt)}
            </p>
          )}
        </div>
      )}
      {refusal && (
        <p className="screen-notice">
          {refusal.status === 401
            ? 'This screen needs a token. Make one with “kulkutie access add token NAME --role screen” and add #token=… to its address, or start the platform with --public.'
            : refusal.message}
        </p>
      )}
      {lines.length > 0 && <Trains lines={lines} side={side} now={now} />}
      {calls && !isStale && lines.length === 0 && (
        <p className="screen-notice">
          {isUnknown ? `The station register has no ${stationCode}.` : <Trilingual words={WORDS.none} />}
        </p>
      )}
    </main>
  );
}
