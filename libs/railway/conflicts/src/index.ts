export * from './fact-store.port';
export * from './find-conflicts';
export * from './impact';
export * from './learn';
export * from './live-routes';
export * from './memory-facts';
