export * from './event-log.port';
export * from './hash-chain';
export * from './packed-bytes';
