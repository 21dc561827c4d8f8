export * from './check-route-set';
export * from './route-set';
export * from './route-set-shape';
