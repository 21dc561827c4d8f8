export * from './erase';
export { finishInFiles } from './in-archive';
export { finishInLog } from './in-log';
export type { Subject } from './select';
