export * from './health';
export * from './monitor';
export * from './platform-status';
export * from './report-board';
