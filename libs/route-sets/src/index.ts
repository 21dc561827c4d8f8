export * from './route-set';
