import type { ReactNode } from 'react';
import { placeOf } from '../stations/next-calls';
import { remarkOf, Trilingual, WORDS } from '../stations/passenger-words';
import { StationNames } from '../stations/register';
import { minuteOf } from '../time/helsinki';
import { nameOfTrain } from '../trains/train-name';
import type { Line } from './lines';

/** More than a tall display has room for. */
const MAX_LINES = 24;

type Side = 'arrival' | 'departure';

/** No `table`, as its rows could not be left out when they do not fit. */
export function Trains({ lines, side }: { lines: readonly Line[]; side: Side }): ReactNode {
  return (
    <div role="table" aria-label={WORDS[side][2]}>
      <div role="row">
        {[WORDS.time, WORDS.train, side === 'arrival' ? WORDS.from : WORDS.to, WORDS.track].map((words) => (
          <div key={words[2]} role="columnheader">
            <Trilingual words={words} />
          </div>
        ))}
      </div>
      <div role="rowgroup">
        {lines.slice(0, MAX_LINES).map((line) => (
          <Train key={line.call.callId} line={line} side={side} />
        ))}
      </div>
    </div>
  );
}

function Train({ line: { call, row, track, oldTrack }, side }: { line: Line; side: Side }): ReactNode {
  const place = placeOf(call, side);
  const remark = remarkOf(call, row, oldTrack !== undefined);
  const isCancelled = remark === WORDS.cancelled;
  const [scheduled, expected] = [row.scheduledTime, row.expectedTime].map(minuteOf);
  return (
    <div
      role="row"
      className={
        isCancelled ? 'screen-cancelled' : remark === WORDS.withdrawn ? 'screen-uncertain' : undefined
      }
    >
      <div role="cell">
        {scheduled} {!isCancelled && expected !== scheduled && <b className="expected">~{expected}</b>}
      </div>
      <div role="cell" className="screen-train">
        {call.commuterLineID ? <b className="screen-letter">{call.commuterLineID}</b> : nameOfTrain(call)}
      </div>
      <div role="cell" className="screen-place">
        <span className="one-line">{place && <StationNames code={place} />}</span>{' '}
        {remark && (
          <span className="screen-remark">
            <Trilingual words={remark} />
          </span>
        )}
      </div>
      <div role="cell" className="screen-track">
        {!isCancelled && oldTrack && (
          <>
            <s>{oldTrack}</s> →{' '}
          </>
        )}
        {!isCancelled && <b>{track ?? '–'}</b>}
      </div>
    </div>
  );
}
