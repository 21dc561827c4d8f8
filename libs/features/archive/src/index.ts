export { type ExportFile, verifyExport } from './export-file';
export { checkHeader } from './export-format';
export * from './export-log';
export * from './import-log';
export type { Damage, Findings } from './log-check';
export * from './saved-lines';
export { findSeal, type Seal, sealText } from './seal';
export { type CheckOptions, openAndVerify, verifyLog } from './verify-log';
