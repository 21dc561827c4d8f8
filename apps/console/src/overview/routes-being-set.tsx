import { type ReactNode, useState } from 'react';
import type { Activity } from '../live/batch';
import { activity } from '../live/live-updates';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { When } from '../time/when';
import { RouteStrip, RouteType } from '../trains/route-strip';
import { TrainLink } from '../trains/train-name';
import { Panel } from '../ui/page';
import { useStore } from '../ui/store';

export function RoutesBeingSet(): ReactNode {
  const latest = useStore(activity).routes;
  // The rows move every second, so they wait while someone aims at a link.
  const [held, setHeld] = useState<Activity['routes']>();
  const hold = (): void => setHeld(held ?? (latest.length > 0 ? latest : undefined));
  const release = (): void => setHeld(undefined);
  const routes = held ?? latest;
  return (
    <Panel title="Routes being set" aside={held && <span>Paused while you point at it</span>}>
      <div
        className="ticker"
        onPointerMove={hold}
        onPointerLeave={release}
        onFocus={hold}
        onBlur={(event) => event.currentTarget.contains(event.relatedTarget) || release()}
      >
        {routes.length === 0 && <p className="state">Each route set appears here as it is accepted.</p>}
        <ul className="rows">
          {routes.map((route) => (
            <li key={route.id}>
              <Link to={paths.event(route.id)}>
                <When time={route.time} />
              </Link>
              <RouteType type={route.routeType} />
              <TrainLink of={route} />
              <RouteStrip route={route} compact />
            </li>
          ))}
        </ul>
      </div>
    </Panel>
  );
}
