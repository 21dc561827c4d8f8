import { headingOf } from '@kulkutie/calls';
import { type ReactNode, useCallback, useState } from 'react';
import { remarkOf, Trilingual, WORDS } from '../stations/passenger-words';
import { StationNames } from '../stations/register';
import { minuteOf, SECOND } from '../time/helsinki';
import { isOffSchedule } from '../trains/row-time';
import { nameOfTrain } from '../trains/train-name';
import type { Line } from './lines';
import { pagesOf } from './pages';

export const PAGE_MILLIS = 6 * SECOND;

type Side = 'arrival' | 'departure';

/** No `table`, as its rows must be of one height, to be counted. */
export function Trains({ lines, side, now }: { lines: readonly Line[]; side: Side; now: number }): ReactNode {
  const [room, setRoom] = useState(1);
  const measure = useCallback((rows: HTMLDivElement) => {
    const observer = new ResizeObserver(() => {
      const [all, one] = [rows, rows.firstElementChild].map(
        (box) => box?.getBoundingClientRect().height ?? 0,
      );
      if (all && one) setRoom(Math.max(1, Math.floor(all / one)));
    });
    observer.observe(rows);
    return () => observer.disconnect();
  }, []);
  const pages = pagesOf(lines, room, now);
  const page = Math.floor(now / PAGE_MILLIS) % pages.length;
  return (
    <>
      <div role="table" aria-label={WORDS[side][2]}>
        <div role="row">
          {[WORDS.time, WORDS.train, side === 'arrival' ? WORDS.from : WORDS.to, WORDS.track].map((words) => (
            <div key={words[2]} role="columnheader">
              <Trilingual words={words} />
            </div>
          ))}
        </div>
        <div role="rowgroup" ref={measure}>
          {pages[page]?.map((line) => (
            <Train key={line.call.callId} line={line} side={side} />
          ))}
        </div>
      </div>
      <p className="screen-page">{pages.length > 1 && `${page + 1} / ${pages.length}`}</p>
    </>
  );
}

function Train({ line: { call, row, track, oldTrack }, side }: { line: Line; side: Side }): ReactNode {
  const place = headingOf(call, side);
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
        {scheduled}{' '}
        {!isCancelled && isOffSchedule(row) && (
          <b className="expected">~{row.delayUnknown ? '?' : expected}</b>
        )}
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
