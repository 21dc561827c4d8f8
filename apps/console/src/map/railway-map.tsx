import { isTrackWork, locationsOf, type Notification, notificationNumber } from '@kulkutie/kinds';
import { Link } from '../navigation/link';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { Switcher } from '../navigation/switcher';
import { nameOfStation, useStations } from '../stations/register';
import { Panel } from '../ui/page';
import { useWidth } from '../ui/use-width';
import { countOf } from '../ui/wording';
import { FINLAND } from './finland';
import { frameOf, gathered, linesOf, type Point, project, uncrowded } from './projection';
import { type ReactNode, useState, useSyncExternalStore } from 'react';
import './map.css';

const OUTLINE = FINLAND.map(project);
// Of 500 stations only a few can be named, and people find their way by these.
const LANDMARKS = 'HKI TPE TKU OL KUO JNS ROI JY SK KV VS KAJ KLI PRI KOK LH LR KEM'.split(' ');
const SCALE_KM = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200];
/** The pixels that the top bar, the page's heading and filters, and the map's own title and legend take. */
const ABOVE_AND_BELOW = 300;

function onResize(listener: () => void): () => void {
  addEventListener('resize', listener);
  return () => removeEventListener('resize', listener);
}

/** The finest geometry that each location has, or else the notification's own. */
function linesOfNotification(notification: Notification): Point[][] {
  const placed = locationsOf(notification).flatMap(({ identifierRanges, location }) => {
    const ranges = identifierRanges.flatMap((range) => (range.location ? [range.location] : []));
    return ranges.length > 0 || !location ? ranges : [location];
  });
  return (placed.length === 0 && notification.location ? [notification.location] : placed).flatMap(linesOf);
}

interface Props {
  notifications: readonly Notification[];
  height: number;
}

export function MapPanel(props: Props): ReactNode {
  return (
    <Panel title="Map" aside={<Switcher parameter="map" usual="Finland" value="close" other="Close up" />}>
      <RailwayMap {...props} />
    </Panel>
  );
}

function RailwayMap({ notifications, height: tallest }: Props): ReactNode {
  // It stays in view as a list scrolls, so what does not fit the window could never be seen.
  const height = Math.max(
    240,
    Math.min(tallest, useSyncExternalStore(onResize, () => innerHeight) - ABOVE_AND_BELOW),
  );
  const [width, measure] = useWidth();
  const stations = [...useStations().values()].flatMap((station) => {
    const { longitude, latitude } = station;
    return longitude && latitude ? [{ station, point: project([longitude, latitude]) }] : [];
  });
  const marks = notifications
    .map((notification) => ({ notification, lines: linesOfNotification(notification) }))
    .filter(({ lines }) => lines[0]?.length);
  const isClose = useParameters().get('map') === 'close' && marks.length > 0;
  const frame = frameOf(isClose ? marks.flatMap(({ lines }) => lines.flat()) : OUTLINE, width, height, 3);
  const pathOf = (line: readonly Point[]): string =>
    `M${line.map((point) => frame.toPixels(point).map((value) => value.toFixed(1))).join('L')}h0`;
  const pinOf = ([line = []]: Point[][]): Point =>
    frame.toPixels(line[Math.floor(line.length / 2)] ?? [0, 0]);
  const rankOf = (code: string): number => (LANDMARKS.indexOf(code) + 1 || LANDMARKS.length + 1) - 1;
  const labels = uncrowded(
    stations
      .filter(({ station }) => frame.pixelsInKm > 2 || LANDMARKS.includes(station.stationShortCode))
      .sort((a, b) => rankOf(a.station.stationShortCode) - rankOf(b.station.stationShortCode))
      .map(({ station, point }) => ({ at: frame.toPixels(point), text: nameOfStation(station) }))
      .filter(({ at: [x, y] }) => x > 0 && x < width && y > 0 && y < height),
  );
  const scaleKm = SCALE_KM.findLast((km) => km * frame.pixelsInKm < 110) ?? 0.1;
  const groups = gathered(marks.map((mark) => ({ ...mark, at: pinOf(mark.lines) })));
  const [chosenId, choose] = useState<string>();
  const chosen = groups.find(
    (group) => group.length > 1 && group.some((mark) => mark.notification.id === chosenId),
  );
  const unplaced = notifications.length - marks.length;

  return (
    <div className="map" ref={measure}>
      <svg width={width} height={height} role="group" aria-label="Map of the stations and the notifications">
        {width > 0 && (
          <>
            {/* Close up, the sketch would put coastal stations in the sea. */}
            {frame.pixelsInKm < 2 ? (
              <path className="land" d={`${pathOf(OUTLINE)}z`} />
            ) : (
              <rect className="land" x={-2} y={-2} width={width + 4} height={height + 4} />
            )}
            <path className="stations" d={stations.map(({ point }) => pathOf([point])).join('')} />
            {labels.map(({ at: [x, y], text }) => (
              <text key={`${x} ${y}`} x={x + 9} y={y + 4}>
                {text}
              </text>
            ))}
            {marks.map(({ notification, lines }) => (
              <path
                key={notification.id}
                className={`shape ${classOf(notification)}`}
                d={lines.map(pathOf).join('')}
              />
            ))}
            {groups.map(([{ notification, at }, ...others]) =>
              others.length === 0 ? (
                <Mark key={notification.id} of={notification} at={at} />
              ) : (
                <g
                  key={notification.id}
                  className="mark several"
                  transform={`translate(${at.join(' ')})`}
                  onClick={() => choose(notification.id)}
                >
                  <circle r={10} />
                  <text y={4}>{others.length + 1}</text>
                </g>
              ),
            )}
            <path className="scale" d={`M12 ${height - 16}v5h${scaleKm * frame.pixelsInKm}v-5`} />
            <text x={16} y={height - 17}>
              {scaleKm} km
            </text>
          </>
        )}
      </svg>
      {chosen && (
        <p className="note gathered" role="status">
          Here:
          {chosen.map(({ notification: { id } }) => (
            <Link key={id} to={paths.notification(id)}>
              {notificationNumber(id)}
            </Link>
          ))}
        </p>
      )}
      <ul className="legend">
        <li className="work">Track work</li>
        <li className="restriction">Restriction</li>
        <li className="several">Several: click to list them</li>
        <li className="station">Station</li>
      </ul>
      {unplaced > 0 && (
        <p className="note">Not on the map: {countOf(unplaced, 'notification')} with no coordinates.</p>
      )}
      {stations.length === 0 && (
        <p className="note">
          Load the stations with <code>kulkutie send stations FILE</code> to see the railway.
        </p>
      )}
    </div>
  );
}

const classOf = (notification: Notification): string => (isTrackWork(notification) ? 'work' : 'restriction');

function Mark({ of, at: [x, y] }: { of: Notification; at: Point }): ReactNode {
  return (
    // The list has the same links, so the keyboard need not pass through every mark.
    <Link className={`mark ${classOf(of)}`} to={paths.notification(of.id)} tabIndex={-1}>
      <title>{`${notificationNumber(of.id)}, ${of.state.toLowerCase()}`}</title>
      {isTrackWork(of) ? (
        <circle cx={x} cy={y} r={6.5} />
      ) : (
        <polygon points={`${x},${y - 7} ${x + 6},${y + 4} ${x - 6},${y + 4}`} />
      )}
    </Link>
  );
}
