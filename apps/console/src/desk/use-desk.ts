import type { Hits, Parties } from '@kulkutie/api-types';
import { type Read, useRead } from '../api/use-read';
import { MINUTE } from '../time/helsinki';
import { useAsOf, useMoment } from '../time/moment';
import { hitItems } from './hit-items';
import type { Item } from './item';
import { overrideItems } from './override-items';
import { partyItems } from './party-items';
import { platformItems } from './platform-items';
import { pausedItems } from './senders';

interface Desk {
  readonly items: readonly Item[];
  readonly seen: readonly Item[];
  readonly hits: Read<Hits>;
  /** Absent in a past view. */
  readonly parties?: Read<Parties>;
  /** An empty list is good news only if all of it was read. */
  readonly lacking?: Read<unknown>;
}

/** What needs a person, for the desk and for the overview's count of it. */
export function useDesk(refresh?: number): Desk {
  const [hits, overrides, now] = [useRead('/hits', {}), useRead('/overrides', {}), useMoment(MINUTE)];
  const [live, asOf] = [useRead('/status/parties', {}, refresh), useAsOf()];
  const parties = asOf ? undefined : live;
  const { open = [], seen = [] } = hits.answer ? hitItems(hits.answer) : {};
  const items = [
    ...(parties?.answer ? [...partyItems(parties.answer, now), ...pausedItems(parties.answer)] : []),
    ...platformItems(hits.answer?.unknownPlatforms ?? []),
    ...open,
    ...(overrides.answer ? overrideItems(overrides.answer) : []),
  ];
  const lacking = [hits, overrides, parties].find((read) => read && (read.error ?? !read.answer));
  return { items, seen, hits, parties, lacking };
}
