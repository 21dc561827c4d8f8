export { buildRouteSet } from './build-route-set';
export * from './build-timetable';
export * from './compare';
export * from './demo';
export * from './dice';
export * from './marks';
export type { Receipt } from './run-script';
export * from './simulations';
export type { ExpectedEvent, Step } from './step';
