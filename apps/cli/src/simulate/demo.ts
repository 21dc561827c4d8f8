import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { ALL, type CloudEvent, jetStreams } from '@kulkutie/contracts';
import type { RouteSet } from '@kulkutie/kinds';
import { simulateDemo } from '@kulkutie/simulator';
import { until } from './pace';
import { SimulatedSenders } from './senders';

const HISTORY_MILLIS = 3_600_000;

/** Plays the endless railway by the real clock. It never returns. */
export async function playDemo(nats: NatsConnection, seed: string): Promise<void> {
  const senders = new SimulatedSenders(nats, { retryMs: Infinity });
  const resumeAt = await lastStop(nats);
  for (const step of simulateDemo({ seed, since: Date.now() - HISTORY_MILLIS, resumeAt })) {
    await until(step.at);
    await senders.submit(step);
  }
}

/** The platform itself knows best where the last demo stopped. Failing that, what is played again is a duplicate. */
async function lastStop(nats: NatsConnection): Promise<number | undefined> {
  const { streams } = await jetstreamManager(nats, { checkAPI: false });
  const stream = jetStreams.out(ALL);
  const state = (await streams.info(stream).catch(() => null))?.state;
  if (!state) return undefined;
  // After a stop longer than the retention, only the last message's time is left.
  if (state.messages === 0) return [Date.parse(state.last_ts)].find(isPast);
  const last = await streams.getMessage(stream, { last_by_subj: `kulkutie.out.${ALL}.routeset.>` });
  const event = last?.json<CloudEvent<RouteSet>>();
  if (!event?.source.includes('/sim-')) return undefined;
  // A simulated clock may be ahead.
  return Math.min(Date.parse(event.data.timeStamp), Date.parse(event.time));
}

function isPast(time: number): boolean {
  return time > 0 && time <= Date.now();
}
