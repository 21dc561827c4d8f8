export * from './dry-run';
export * from './record-settings';
export * from './unit-of-work';
export * from './validator';
export { payloadSizeOf } from './shared-rejections';
