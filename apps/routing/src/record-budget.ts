const STEADY_MILLIS = 10_000;
const BURST = 60;
/** With this many sends, a record costs each of them little. */
const WORTH_A_RECORD = 200;

/**
 * A record costs some 400 bytes however little it tells, which at a few events a second would be much of the log.
 * So a burst is recorded at once, and light traffic that goes on for over a minute every ten seconds.
 */
export class RecordBudget {
  private paidUntil = -Infinity;

  allows(sends: number, now: number): boolean {
    if (sends >= WORTH_A_RECORD) return true;
    if (this.paidUntil > now + BURST * STEADY_MILLIS) return false;
    this.paidUntil = Math.max(this.paidUntil, now) + STEADY_MILLIS;
    return true;
  }
}
