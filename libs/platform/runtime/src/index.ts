export * from './jetstream-feed';
export * from './logger';
export * from './run-worker';
export * from './service-context';
export * from './set-aside';
export * from './shift';
export * from './start-service';
export * from './write-behind';
