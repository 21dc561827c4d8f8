export * from './dry-run';
export { Mappings } from './mappings';
export { kindFaults } from './permissions';
export * from './policy';
export * from './record-settings';
export * from './unit-of-work';
export * from './validator';
export { payloadSizeOf } from './shared-rejections';
export { Trials } from './trials';
