import { looseSenders } from '@kulkutie/access';
import type { InputTally, Tally } from '@kulkutie/contracts';
import type { Backlog } from './backlog';
import type { SenderLimits } from './sender-limits';

const MAX_NAMED = 50;

/** What waits because the operator has said so is no lag, but it is told. */
export function inputReport(
  backlog: Backlog,
  limits: SenderLimits,
  { unread, maxBytes, now }: { unread: number; maxBytes: number; now: number },
): Pick<Tally, 'lag' | 'lagSeconds' | 'inputs' | 'notes'> {
  const inputs = new Map<string, InputTally>(
    limits.pauses.map(({ sender, since }) => [sender, { waiting: 0, waitingBytes: 0, pausedSince: since }]),
  );
  let [lag, oldest] = [unread, now];
  const queues = [...backlog.queues.values()].sort((a, b) => b.storedBytes - a.storedBytes);
  for (const { sender, payloads, storedBytes, mark } of queues) {
    const rate = limits.rateOf(sender);
    if (inputs.has(sender) || inputs.size < MAX_NAMED)
      inputs.set(sender, { ...inputs.get(sender), waiting: payloads, waitingBytes: storedBytes, rate });
    if (rate !== undefined || limits.isPaused(sender)) continue;
    lag += payloads;
    oldest = Math.min(oldest, mark.at);
  }
  const notes = [...inputs].flatMap(([sender, { waiting, waitingBytes, pausedSince, rate }]) => {
    const share = Math.round((100 * waitingBytes) / maxBytes);
    const waits = `payloads waiting: ${waiting}${share >= 10 ? `, ${share}% of the input queue` : ''}`;
    if (pausedSince) return `the sender ${sender} is paused since ${pausedSince}; ${waits}`;
    if (rate !== undefined) return `the sender ${sender} is held to ${rate} messages a second; ${waits}`;
    return share >= 25 ? `the sender ${sender} sends faster than it is served; ${waits}` : [];
  });
  if (limits.access) notes.push(...looseSenders(limits.access.current));
  return { lag, lagSeconds: (now - oldest) / 1000, inputs: Object.fromEntries(inputs), notes };
}
