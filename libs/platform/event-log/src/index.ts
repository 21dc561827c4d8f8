export * from './event-log.port';
export * from './hash-chain';
export { whyUnfit } from './limits';
export * from './log-processor';
export * from './open-event-log';
export * from './order-digest';
export * from './packed-bytes';
export * from './recording-time';
export * from './write-behind';
