export * from './fact-store.port';
export * from './find-conflicts';
export * from './learn';
