import type { Parties } from '@kulkutie/api-types';
import type { PlatformStatus } from '@kulkutie/monitoring';
import { listOf, NUMBER, object, TEXT, TIME, WHOLE } from '../openapi/schema-forms';

export const PARTIES_SCHEMA = object({
  problems: listOf(TEXT),
  causes: listOf(TEXT),
  senders: listOf(object({ name: TEXT, waiting: WHOLE, 'pausedSince?': TIME })),
  clientSystems: listOf(object({ name: TEXT, lastAt: TIME, 'skewSeconds?': NUMBER })),
  subscribers: listOf(object({ name: TEXT, destination: TEXT, lag: WHOLE })),
});

export function partiesOf({
  problems,
  causes,
  senders,
  clientSystems,
  destinations,
}: PlatformStatus): Parties {
  return {
    problems,
    causes,
    senders: senders.map(({ name, waiting, pausedSince }) => ({ name, waiting, pausedSince })),
    clientSystems: clientSystems.map(({ name, lastAt, skewSeconds }) => ({ name, lastAt, skewSeconds })),
    subscribers: destinations.flatMap(({ name: destination, consumers }) =>
      consumers.map(({ name, lag }) => ({ name, destination, lag })),
    ),
  };
}
