import type { Parties } from '@kulkutie/api-types';
import { speechOf } from '../overview/troubles';
import { durationOf, SECOND } from '../time/helsinki';
import { countOf } from '../ui/wording';
import type { Item } from './item';

const SKEWED_SECONDS = 60;
const BEHIND_EVENTS = 100;

export function partyItems({ problems, causes, clientSystems, subscribers }: Parties, now: number): Item[] {
  const items = problems.map((what): Item => ({ key: what, tone: 'bad', label: 'Problem', what }));
  const add = (label: string, name: string, item: Omit<Item, 'key' | 'tone' | 'label'>): void =>
    void items.push({ key: `${label} ${name}`, tone: 'warn', label, ...item });
  for (const { name, lastAt, skewSeconds = 0 } of clientSystems) {
    // With NATS down the silence is ours.
    if (speechOf(lastAt, causes.includes('nats') ? undefined : now) === 'Quiet') {
      const detail = 'Tracks in its area may be out of date.';
      add('Quiet', name, { what: `No route set is coming from ${name}.`, detail, since: lastAt });
    }
    if (Math.abs(skewSeconds) > SKEWED_SECONDS) {
      const skew = `${durationOf(Math.abs(skewSeconds) * SECOND)} ${skewSeconds > 0 ? 'ahead' : 'behind'}`;
      const detail =
        skewSeconds > 0 ? 'Its clock is wrong.' : 'Its clock is wrong, or its messages are held up.';
      add('Clock', name, { what: `The time stamps of ${name} are ${skew}.`, detail });
    }
  }
  for (const { name, destination, lag } of subscribers.filter(({ lag }) => lag >= BEHIND_EVENTS)) {
    const what = `The subscriber ${name} of ${destination} is ${countOf(lag, 'event')} behind.`;
    add('Behind', `${destination} ${name}`, { what });
  }
  return items;
}
