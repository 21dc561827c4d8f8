export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
/** 24 hours. A Helsinki day can have 23 or 25. */
export const DAY_MS = 24 * HOUR_MS;

/** The pause after so many failures in a row. It doubles with each. */
export function backoff(failures: number, firstMs: number, longestMs: number): number {
  return Math.min(firstMs * 2 ** (failures - 1), longestMs);
}
