import { checkItem, decodePayload } from '@kulkutie/kinds';
import type { Step } from '@kulkutie/simulator';

/**
 * The simulated trains ran long ago, so by their dates all could be archived, and their next messages be refused.
 * This finds a time before which only runs that are over have all their events.
 */
export class OpenRuns {
  /** How many messages each has yet to send. */
  private readonly left = new Map<string, number>();
  /** When each of those that have begun was last sent one that makes an event. */
  private readonly sentAt = new Map<string, number>();

  constructor(allSteps: Iterable<Step>) {
    for (const step of allSteps)
      for (const run of runsOf(step)) this.left.set(run, (this.left.get(run) ?? 0) + 1);
  }

  /** It holds once all that has been sent so far is in the log. */
  get before(): number {
    return Math.min(Date.now(), ...this.sentAt.values());
  }

  send(step: Step): void {
    for (const run of runsOf(step)) {
      const left = (this.left.get(run) ?? 0) - 1;
      this.left.set(run, left);
      if (left <= 0) this.sentAt.delete(run);
      else if (step.verdict === 'accepted') this.sentAt.set(run, Date.now());
    }
  }
}

/** A route with no date or no train lies in another stream than its train's timetable. */
function runsOf({ kind, train, verdict, payload, at }: Step): string[] {
  if (verdict === 'rejected') return [];
  const [item] = kind === 'routeset' ? decodePayload(kind, Buffer.from(payload())) : [];
  const context = { sender: '', receivedAt: at, stations: new Map(), elements: new Map() };
  const checked = item && checkItem(kind, item, context);
  return [train, checked?.ok ? checked.value.stream : undefined].filter((run) => run !== undefined);
}
