export * from './health';
export * from './monitor';
export * from './platform-status';
