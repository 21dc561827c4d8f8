const TOLERANCE_MS = 2 * 60_000;

/** Whether a sender's clock must be wrong, as its time stamp is over 2 minutes later than the receipt. */
export function isClockAhead(stampMs: number, receivedMs: number): boolean {
  return stampMs - receivedMs > TOLERANCE_MS;
}
