import type { StationBoard } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { HOUR, MINUTE, minuteOf, SECOND } from '../time/helsinki';
import { useMoment } from '../time/moment';
import { nameOfTrain } from '../trains/train-name';
import { useWidth } from '../ui/use-width';
import { NO_TRACK, planTracks, type Stay } from './track-plan';

// Past this many calls, two hours of labels would crowd each track into several lanes.
const BUSY = 90;
const TICK = 15 * MINUTE;
// Pixels.
const [LEFT, TOP, LANE, PADDING, LEAST_BAR, LETTER, LEAST_WIDTH] = [52, 26, 24, 4, 6, 7, 900];

const NOTES = { planned: 'on', changed: 'changed to', vacated: 'was planned for' };

export function TrackChart({ board }: { board: StationBoard }): ReactNode {
  const [available, measure] = useWidth();
  const moment = useMoment(10 * SECOND);
  const width = Math.max(available, LEAST_WIDTH);
  // Whole minutes, so that the bars do not creep at every refresh.
  const from = Math.floor(Date.parse(board.from) / MINUTE) * MINUTE;
  const span = board.calls.length > BUSY ? HOUR : 2 * HOUR;
  const scale = (width - LEFT) / span;
  const x = (at: number): number => LEFT + Math.max(0, at - from) * scale;
  const barOf = (stay: Stay): number => Math.max(LEAST_BAR, x(stay.end) - x(stay.start));
  const drawnUntil = (stay: Stay): number =>
    Math.max(stay.start, from) + (barOf(stay) + 10 + nameOfTrain(stay.train).length * LETTER) / scale;
  const calls = board.calls.filter(
    ({ arrival, departure }) => Date.parse((arrival ?? departure)?.expectedTime ?? '') < from + span,
  );

  let height = TOP;
  const tracks = planTracks(calls, drawnUntil).map((track) => {
    const top = height;
    height += track.lanes.length * LANE + 2 * PADDING;
    return { ...track, top, bottom: height };
  });
  const ticks = Array.from({ length: span / TICK }, (_, nth) => (Math.floor(from / TICK) + 1 + nth) * TICK);

  return (
    <>
      <div className="scrolls" ref={measure} role="group" aria-label="Tracks over time" tabIndex={0}>
        <svg className="track-chart" width={width} height={height}>
          {tracks.map(({ track, top, bottom }, nth) => (
            <g key={track}>
              <rect className={nth % 2 ? 'band' : 'band odd'} y={top} width={width} height={bottom - top} />
              <text className="track-name" x={LEFT / 2} y={(top + bottom) / 2}>
                {track === NO_TRACK ? 'none' : track}
              </text>
            </g>
          ))}
          <text className="axis" x={LEFT / 2} y={16}>
            Track
          </text>
          {ticks.map((tick) => (
            <g key={tick}>
              <line className="grid" x1={x(tick)} x2={x(tick)} y1={TOP} y2={height} />
              {x(tick) > LEFT + 16 && x(tick) < width - 20 && (
                <text className="axis" x={x(tick)} y={16}>
                  {minuteOf(tick)}
                </text>
              )}
            </g>
          ))}
          {moment >= from && <line className="now" x1={x(moment)} x2={x(moment)} y1={TOP - 4} y2={height} />}
          {tracks.flatMap(({ lanes, top }) =>
            lanes.flatMap((lane, nth) =>
              lane.map((stay) => (
                <Bar
                  key={`${stay.train.trainNumber} ${stay.start} ${stay.track} ${stay.kind}`}
                  stay={stay}
                  x={x(stay.start)}
                  y={top + PADDING + nth * LANE}
                  width={barOf(stay)}
                />
              )),
            ),
          )}
        </svg>
      </div>
      <ul className="legend">
        <li className="planned">As planned</li>
        <li className="changed">Changed to this track</li>
        <li className="vacated">Was planned here</li>
        <li className="now">Now</li>
      </ul>
    </>
  );
}

function Bar({ stay, x, y, width }: { stay: Stay; x: number; y: number; width: number }): ReactNode {
  const { train, kind, track, start, end } = stay;
  const period = start === end ? minuteOf(start) : `${minuteOf(start)}–${minuteOf(end)}`;
  return (
    <Link className={`stay ${kind}`} to={paths.train(train.departureDate, train.trainNumber)}>
      <title>{`${nameOfTrain(train)} ${NOTES[kind]} track ${track}, ${period}`}</title>
      <rect x={x} y={y + 3} width={width} height={LANE - 6} rx={2} />
      <text x={x + width + 4} y={y + LANE / 2}>
        {nameOfTrain(train)}
      </text>
    </Link>
  );
}
