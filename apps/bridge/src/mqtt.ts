import { hash } from 'node:crypto';
import { connect, type IConnackPacket } from 'mqtt';
import pLimit from 'p-limit';
import { codeOf } from '@kulkutie/errors';
import { inDigitrafficForm, type RunName } from '@kulkutie/read-models';
import { pause } from '@kulkutie/runtime';
import type { MqttBridge } from './bridges-file';
import type { CallState } from './call-state';
import { routeSetTopic, topicOf } from './mqtt-topics';
import { answerOf, type Deliver, type Session } from './peer';
import { type Publish, RunPublisher } from './run-publisher';

const CLEAR_EVERY_MS = 60_000;
/** What MQTT 5 takes a broker's Receive Maximum to be when it names none. */
const MOST_IN_FLIGHT = 65_535;

export async function openMqtt(bridge: MqttBridge, session: Session, state: CallState): Promise<Deliver> {
  session.signal.addEventListener('abort', () => state.recoverFrom(session.signal.reason));
  const publish = await connectBroker(bridge, session);
  const runs = new RunPublisher(publish, await state.retainedBy(bridge.name), () => state.view());
  // A call also changes with no event for a destination, as when a route confirms its track.
  const changes = await state.changesFromNow();
  await runs.load();
  const publishKnown = async (names: readonly RunName[]): Promise<void> => {
    for (const name of names) await runs.publishIfKnown(name);
  };
  const keepClearing = async (): Promise<void> => {
    while (!session.signal.aborted) {
      await runs.publishDue();
      await publish(topicOf('bridges', bridge.name), JSON.stringify({ stale: false }), true);
      await pause(CLEAR_EVERY_MS, session.signal);
    }
  };
  Promise.all([changes.follow(publishKnown, session.signal), keepClearing()]).catch(session.fail);

  return async (event, subject) => {
    if (event.type === 'kulkutie.routeset.v1') {
      const version = (await state.view()).byId(event.id)?.version;
      if (!version) throw new Error('the read models are behind the log');
      await publish(
        routeSetTopic(event.data),
        JSON.stringify(inDigitrafficForm({ version, route: event.data })),
      );
    }
    const { departureDate, trainNumber } = event.data as Partial<RunName>;
    if (departureDate && trainNumber) await runs.publishRun({ departureDate, trainNumber });
    await publish(topicOf('events', ...subject.split('.').slice(3)), JSON.stringify(event));
  };
}

async function connectBroker({ name, url, login, prefix }: MqttBridge, session: Session): Promise<Publish> {
  const client = connect(url.href, {
    ...login,
    // The same each time, so that the broker ends a dead connection, and tells its will, before the new one speaks.
    clientId: `kulkutie${hash('sha256', `${prefix} ${name}`).slice(0, 12)}`,
    will: {
      topic: prefix + topicOf('bridges', name),
      payload: JSON.stringify({ stale: true }),
      qos: 1,
      retain: true,
    },
    // Before version 5, a broker acknowledges a message that it is not going to pass on for lack of rights.
    protocolVersion: 5,
    keepalive: 5,
    reconnectPeriod: 0,
  });
  session.signal.addEventListener('abort', () => client.end(true));
  client.on('error', (error) => session.fail(new Error(error.message || codeOf(error))));
  client.on('close', () => session.fail(new Error('the broker closed the connection')));
  const { properties } = await answerOf(
    new Promise<IConnackPacket>((resolve) => client.once('connect', resolve)),
    session,
  );
  // A broker may disconnect a client that has more unacknowledged, and mqtt.js does not count them.
  const inFlight = pLimit(properties?.receiveMaximum ?? MOST_IN_FLIGHT);
  return (topic, payload, retain = false) =>
    inFlight(() => {
      session.signal.throwIfAborted();
      return answerOf(client.publishAsync(prefix + topic, payload, { qos: 1, retain }), session);
    });
}
