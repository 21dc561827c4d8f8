export * from './event-log.port';
export * from './hash-chain';
export { whyUnfit } from './limits';
export * from './open-event-log';
export * from './order-digest';
export * from './packed-bytes';
