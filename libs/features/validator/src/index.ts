export * from './dry-run';
export { kindFaults } from './permissions';
export * from './policy';
export * from './record-settings';
export * from './unit-of-work';
export * from './validator';
export { payloadSizeOf } from './shared-rejections';
export { Trials } from './trials';
