export * from './conflict';
export * from './conflict-replay';
export * from './fact-store.port';
export * from './find-conflicts';
export * from './learn';
