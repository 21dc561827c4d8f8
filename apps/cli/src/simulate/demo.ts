import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { ALL, type CloudEvent, jetStreams } from '@kulkutie/contracts';
import type { RouteSet } from '@kulkutie/route-sets';
import { simulateEndlessly } from '@kulkutie/simulator';
import { until } from './pace';
import { sendersOn } from './senders';

const HISTORY_MILLIS = 3_600_000;

/** Plays the endless railway by the real clock. It never returns. */
export async function playDemo(nats: NatsConnection, seed: string): Promise<void> {
  const sender = sendersOn(nats, { retryMs: Infinity });
  const resumeAt = await lastSimulatedRoute(nats);
  for (const step of simulateEndlessly({ seed, since: Date.now() - HISTORY_MILLIS, resumeAt })) {
    await until(step.at);
    await sender(step.sender).publish(step.kind, step.payload());
  }
}

/** The platform itself knows best where the last demo stopped. Failing that, what is played again is a duplicate. */
async function lastSimulatedRoute(nats: NatsConnection): Promise<number | undefined> {
  const { streams } = await jetstreamManager(nats, { checkAPI: false });
  const last = await streams
    .getMessage(jetStreams.out(ALL), { last_by_subj: `kulkutie.out.${ALL}.routeset.>` })
    .catch(() => null);
  const event = last?.json<CloudEvent<RouteSet>>();
  const at = Date.parse(event?.data.timeStamp ?? '');
  return event?.source.includes('/sim-') && at <= Date.now() ? at : undefined;
}
