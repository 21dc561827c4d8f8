import type { InputTally, Pauses, Tally } from '@kulkutie/contracts';
import type { Waiting } from '@kulkutie/nats';

const NOTHING: Waiting = { waiting: 0, waitingBytes: 0, waitingSeconds: 0 };

/** What waits because the operator has said so is no lag, but it is told. A sender may be in `waits` more than once. */
export function inputReport(
  waits: Iterable<readonly [sender: string, waiting: Waiting]>,
  pauses: Pauses,
  rateOf: (sender: string) => number | undefined,
  maxBytes: number,
): Pick<Tally, 'lag' | 'lagSeconds' | 'inputs' | 'notes'> {
  const inputs = new Map<string, InputTally>(
    pauses.map(({ sender, since }) => [sender, { ...NOTHING, pausedSince: since }]),
  );
  for (const [sender, { waiting, waitingBytes, waitingSeconds }] of waits) {
    if (waiting === 0) continue;
    const before = inputs.get(sender) ?? NOTHING;
    inputs.set(sender, {
      ...before,
      waiting: before.waiting + waiting,
      waitingBytes: before.waitingBytes + waitingBytes,
      waitingSeconds: Math.max(before.waitingSeconds, waitingSeconds),
      rate: rateOf(sender),
    });
  }
  const report = { lag: 0, lagSeconds: 0, inputs: Object.fromEntries(inputs), notes: [] as string[] };
  for (const [sender, { waiting, waitingBytes, waitingSeconds, pausedSince, rate }] of inputs) {
    const share = Math.round((100 * waitingBytes) / maxBytes);
    const note = (what: string): number =>
      report.notes.push(
        `the sender ${sender} ${what}; payloads waiting: ${waiting}${share >= 10 ? `, ${share}% of its queue` : ''}`,
      );
    if (pausedSince) note(`is paused since ${pausedSince}`);
    else if (rate !== undefined) note(`is held to ${rate} messages a second`);
    else {
      if (share >= 25) note('sends faster than it is served');
      report.lag += waiting;
      report.lagSeconds = Math.max(report.lagSeconds, waitingSeconds);
    }
  }
  return report;
}
