export * from './track-change';
