import type { Parties } from '@kulkutie/api-types';
import type { PlatformStatus } from '@kulkutie/monitoring';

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
