import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const inCheckout = (...path) => join(ROOT, ...path);

/** Where each project's tests leave Jest's report. */
export const RESULTS = '.cache/test-results';
