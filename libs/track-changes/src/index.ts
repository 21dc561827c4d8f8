export * from './explain';
export * from './judgement';
export * from './run-state';
export * from './track-change';
