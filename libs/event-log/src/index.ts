export * from './event-log.port';
export * from './hash-chain';
export * from './packed-bytes';
export { whyUnfit } from './limits';
export * from './open-event-log';
export * from './order-digest';
