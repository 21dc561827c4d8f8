export * from './check-route-set';
export { isDigitrafficForm, shapeOfDigitrafficRouteSet } from './digitraffic-form';
export * from './route-set';
export * from './route-set-shape';
