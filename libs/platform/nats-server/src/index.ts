export * from './cache-folder';
export * from './cached-package';
export * from './find-nats-server';
export * from './nats-config';
export * from './port-owner';
export * from './ports';
export * from './start-nats-server';
export * from './supported-version';
