import type { Coverage, Missing } from '@kulkutie/api-types';
import { LIVE_MILLIS, matchesOf } from '@kulkutie/conflicts';
import type { RouteSet } from '@kulkutie/kinds';
import { keys } from '../keys';
import { flatMapInTurns } from '../turns';
import { dataOf, type View } from '../view';
import { registerOf } from './registers';
import { standingAt } from './standing';

const MOST_ROUTES = 2000;
const MOST_MISSING = 20;

/** How much of what is in force and on the move the element register can place. The rest can give no alert. */
export async function coverageOf(view: View, now: number): Promise<Coverage> {
  const inForce = (await standingAt(view, now)).filter(({ validity }) => validity.from <= now);
  const register = registerOf(view);
  const routes = view.newest(keys.kind('routeset'), { from: now - LIVE_MILLIS, limit: MOST_ROUTES });
  const sections = await flatMapInTurns(routes, (row) => {
    const route = dataOf<RouteSet>(row);
    return route.routeType === 'C' ? [] : matchesOf(register, route);
  });
  const unmatched = sections.flatMap(({ name, matched }) => (matched ? [] : name));
  return {
    notifications: {
      inForce: inForce.length,
      placed: inForce.filter(({ unplaced }) => unplaced.length === 0).length,
      missing: commonest(inForce.flatMap(({ unplaced }) => unplaced)),
    },
    sections: {
      seen: sections.length,
      matched: sections.length - unmatched.length,
      missing: commonest(unmatched),
    },
  };
}

function commonest(names: readonly string[]): Missing[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts]
    .map(([name, count]) => ({ name, count }))
    .sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1))
    .slice(0, MOST_MISSING);
}
