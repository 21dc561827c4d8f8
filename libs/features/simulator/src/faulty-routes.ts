import { type RouteSet, routeSetXml } from '@kulkutie/kinds';
import type { CtcSystem } from './ctc-systems';
import type { Dice } from './dice';

type Draft = Parameters<typeof routeSetXml>[0];

export function written(route: Draft, format: CtcSystem['format']): string {
  return format === 'xml' ? routeSetXml(route) : JSON.stringify(route);
}

const endingAt = (route: RouteSet, stationCode: string, stationUICCode?: string): Draft => ({
  ...route,
  routeEnd: { ...route.routeEnd, stationInformation: { stationCode, stationUICCode } },
});

const SLIPS: readonly ((route: RouteSet) => Draft)[] = [
  (route) => endingAt(route, route.routeEnd.stationInformation?.stationCode ?? ''),
  (route) => endingAt(route, 'PASILA', '10'),
  (route) => ({ ...route, routeType: 'X' }),
  (route) => ({ ...route, messageId: 0 }),
  (route) => ({ ...route, timeStamp: undefined }),
  (route) => ({ ...route, timeStamp: route.timeStamp.replace(/^(\d+)-(\d+)-(\d+)T/, '$3.$2.$1 ') }),
  (route) => ({ ...route, routeEnd: undefined }),
];

/** Writes the route set with one fault that must get it rejected. */
export function spoiled(route: RouteSet, dice: Dice): (format: CtcSystem['format']) => string {
  const draft = dice.pick(SLIPS)(route);
  const cutShort = dice.chance(0.15);
  // JSON is never cut short, as that would blur where its line ends in a saved file.
  return (format) =>
    cutShort && format === 'xml' ? routeSetXml(route).slice(0, -40) : written(draft, format);
}
