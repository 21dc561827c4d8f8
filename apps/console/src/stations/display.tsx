import type { CallRow, StationBoard, TrainHeading } from '@kulkutie/api-types';
import { headingOf } from '@kulkutie/calls';
import type { ReactNode } from 'react';
import { Link, ViewLink } from '../navigation/link';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { MINUTE, minuteOf } from '../time/helsinki';
import { useMoment } from '../time/moment';
import { RowTime } from '../trains/row-time';
import { Track } from '../trains/track';
import { nameOfTrain } from '../trains/train-name';
import { nextCalls } from './next-calls';
import { remarkOf, Trilingual, WORDS } from './passenger-words';
import { useStationName } from './register';

/** The next calls, as a display on the platform shows them. */
export function Display({ board, from }: { board: StationBoard; from: number | undefined }): ReactNode {
  const side = useParameters().get('show') === 'arrivals' ? 'arrival' : 'departure';
  const moment = useMoment(MINUTE);
  const { lines: next, later } = nextCalls(board, side, moment, from);
  return (
    <section className="display" aria-label="Station display">
      <div className="display-head">
        <h2>
          <Trilingual words={WORDS[side]} />
        </h2>
        <span className="display-clock">{minuteOf(from ?? moment)}</span>
      </div>
      <table>
        <thead>
          <tr>
            {[WORDS.time, WORDS.train, side === 'arrival' ? WORDS.from : WORDS.to, WORDS.track].map(
              (words) => (
                <th key={words[2]} scope="col">
                  <Trilingual words={words} />
                </th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {next.map(({ call, row }) => (
            <Line
              key={`${call.departureDate} ${call.trainNumber} ${call.callId}`}
              train={call}
              row={row}
              place={headingOf(call, side)}
            />
          ))}
        </tbody>
      </table>
      {next.length === 0 && (
        <p>
          No more {side}s in these hours. See the {side === 'arrival' ? 'departures' : 'arrivals'}, or the
          chart below.
        </p>
      )}
      <div className="display-foot">
        <span>~ estimate · ? withdrawn · * by an operator</span>
        <ViewLink set={{ from: new Date(later).toISOString() }}>Later calls →</ViewLink>
      </div>
    </section>
  );
}

function Line({ train, row, place }: { train: TrainHeading; row: CallRow; place?: string }): ReactNode {
  const stationName = useStationName();
  const isCancelled = train.cancelled || row.cancelled;
  const remark = remarkOf(train, row, row.changed);
  return (
    <tr className={isCancelled ? 'is-cancelled' : undefined}>
      <td>
        <RowTime row={row} />
      </td>
      <td>
        <Link to={paths.train(train.departureDate, train.trainNumber)}>
          {train.commuterLineID ? (
            <>
              <b className="line-letter">{train.commuterLineID}</b> <small>{train.trainNumber}</small>
            </>
          ) : (
            nameOfTrain(train)
          )}
        </Link>
      </td>
      <td>
        <span className="place">{place && stationName(place)}</span>
        {remark && (
          <span className="remark">
            <Trilingual words={remark} />
          </span>
        )}
      </td>
      <td>{!isCancelled && <Track row={row} />}</td>
    </tr>
  );
}
