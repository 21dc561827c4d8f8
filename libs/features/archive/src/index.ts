export { verifyExport } from './export-file';
export type { ExportFile } from './export-reader';
export { checkHeader } from './export-format';
export * from './export-log';
export * from './import-log';
export type { Damage, Findings } from './log-check';
export * from './saved-lines';
export { findSeal, type Seal, sealText } from './seal';
export { type CheckOptions, openAndVerify, verifyLog } from './verify-log';
