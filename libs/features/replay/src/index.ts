export * from './decide-again';
export * from './difference';
export type { Period, ReplayOptions, ReplayProgress } from './history';
export * from './map-again';
export * from './send-again';
