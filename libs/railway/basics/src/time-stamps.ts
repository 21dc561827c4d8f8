const TOLERANCE_MS = 2 * 60_000;

/** Whether a sender's clock must be wrong, as its time stamp is over 2 minutes later than the receipt. */
export function isClockAhead(stampMs: number, receivedMs: number): boolean {
  return stampMs - receivedMs > TOLERANCE_MS;
}

/** Digitraffic rounds to whole seconds, so such a time may stand for any that rounds to it. */
export function isEarlier(one: number, other: number): boolean {
  const rounded = (at: number): number => Math.round(at / 1000) * 1000;
  return one < other && rounded(one) !== other && one !== rounded(other);
}
