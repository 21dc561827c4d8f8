import type { TrainRun } from '@kulkutie/api-types';
import type { Conflict, RouteSet, TrackChange } from '@kulkutie/kinds';
import { requireRuns } from '../archived';
import { keys } from '../keys';
import { logged, type View } from '../view';
import { lastOverrides } from './overrides';
import { isKnownRun, routesOfRun } from './run-events';
import { viewOfRun } from './run-views';

export function trainRun(view: View, departureDate: string, trainNumber: string): TrainRun | undefined {
  requireRuns(view, departureDate, departureDate, trainNumber);
  const name = { trainNumber, departureDate };
  if (!isKnownRun(view, name)) return undefined;
  const routes = routesOfRun(view, name);
  return {
    ...(viewOfRun(view, name) ?? { ...name, cancelled: false, calls: [] }),
    lastOverrides: lastOverrides(view, name),
    routeSets: routes.map((route) => logged<RouteSet>(route)),
    trackChanges: view.under(keys.train(trainNumber, departureDate, 'trackchange')).map(logged<TrackChange>),
    conflicts: routes
      .flatMap(({ seq }) => view.effectsOf(seq))
      .filter(({ kind }) => kind === 'conflict')
      .map((conflict) => logged<Conflict>(conflict)),
  };
}
