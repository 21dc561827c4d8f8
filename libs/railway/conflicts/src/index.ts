export * from './calls-hit';
export * from './fact-store.port';
export * from './find-conflicts';
export * from './impact';
export { elementById } from './known-elements';
export * from './learn';
export * from './live-routes';
export * from './memory-facts';
