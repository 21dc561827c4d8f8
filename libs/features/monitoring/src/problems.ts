import type { ServiceReport } from '@kulkutie/contracts';
import type { DestinationStatus, Problem, QueueStatus, ServiceStatus } from './platform-status';

const BEHIND_SECONDS = 10;
const FULL_QUEUE = 0.95;

export const NATS_DOWN: Problem = {
  cause: 'nats',
  text: 'NATS is down or cannot be reached, so no message gets through, and no service can be heard',
};

export function serviceProblems({ name, state, problem, lag, lagSeconds = 0 }: ServiceStatus): Problem[] {
  if (state !== 'working') {
    const what = state === 'standby' ? 'changing replicas' : state;
    return [{ cause: 'service', text: `${name} is ${what}${problem ? `: ${problem}` : ''}` }];
  }
  if (lagSeconds <= BEHIND_SECONDS) return [];
  return [{ cause: 'behind', text: `${name} is ${Math.round(lagSeconds)} s behind, with ${lag} waiting` }];
}

/** What a replica on standby once found is out of date, except that it cannot take over. */
export function reportedProblems({ service, role, problems = [], causes = {} }: ServiceReport): Problem[] {
  return problems
    .map((text) => ({ cause: causes[text] ?? service, text }))
    .filter(({ cause }) => role === 'working' || (role === 'standby' && cause === 'wrong-log'));
}

export function queueProblems({ name, bytes, maxBytes, refusal }: QueueStatus): Problem[] {
  if (refusal) return [{ cause: 'stream-write', text: `${name} takes no writes: ${refusal}` }];
  const isFull = maxBytes > 0 && bytes >= maxBytes * FULL_QUEUE;
  return isFull ? [{ cause: 'queue-full', text: `${name} is nearly full, and then refuses more` }] : [];
}

export function destinationProblems({ name: destination, consumers }: DestinationStatus): Problem[] {
  return consumers.flatMap(({ name, expired, expiring }) => {
    const who = `the subscriber ${name} of ${destination}`;
    if (expired)
      return { cause: 'expired', text: `${who} has lost ${expired} of its events, which expired unread` };
    return expiring ? { cause: 'expired', text: `${who} has unread events that are about to expire` } : [];
  });
}
