export * from './compare-changes';
export * from './compare-tracks';
export type { Comparison } from './comparison';
export * from './comparison-text';
export * from './their-changes';
