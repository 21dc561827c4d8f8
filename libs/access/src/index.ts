export * from './access';
export * from './access-file';
export * from './durable-consumers';
export * from './keys';
export * from './nats-accounts';
export * from './parse-access';
export * from './tokens';
