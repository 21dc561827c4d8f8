import type { Target } from './figures';
import { longestTrains, type Train } from './national-mix';
import type { Platform } from './platform';

/** Prints its table. It has a platform to itself, and a share of the full size. */
export type Scenario = (platform: Platform, scale: number) => Promise<Target[]>;

export const trainsAt = (scale: number): Train[] => longestTrains(Math.ceil(200 * scale));
