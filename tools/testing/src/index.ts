export * from './collect';
export * from './run-cli';
export * from './send';
export * from './shared-data';
export * from './start-nats';
export * from './start-platform';
export * from './temp-folder';
export * from './wait-for';
