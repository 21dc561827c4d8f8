import { headers } from '@nats-io/transport-node';
import { pino } from 'pino';
import { typeOfKind } from '@kulkutie/contracts';
import { seal, type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Delivery, outgoing } from '@kulkutie/nats';
import { Inputs } from './inputs';

function stored(id: string, position: string): StoredEvent {
  const event = { id, type: typeOfKind('routeset'), data: {}, meta: { time: '2025-02-10T10:00:00.000Z' } };
  return { ...seal(`routeset-${id}`, undefined, event), position };
}

function delivered(event: StoredEvent, kind = 'routeset'): Delivery {
  const message = outgoing(event, unseal(event));
  const all = headers();
  message.headers.forEach(([name, value]) => all.append(name, value));
  return {
    subject: `kulkutie.out.all.${kind}.PSL.7`,
    data: message.payload,
    headers: all,
    sequence: 1,
    at: 0,
    pending: 0,
  };
}

async function positionsOf(log: StoredEvent[], deliveries: Delivery[]): Promise<string[]> {
  const read = async (stream: string) => log.filter((event) => event.stream === stream);
  const inputs = await new Inputs({ read }, pino({ level: 'silent' })).of(deliveries);
  return inputs.map(({ id, position }) => `${id}@${position}`);
}

it('passes over other kinds and stray messages', async () => {
  const [a, b] = [stored('a', '1'), stored('b', '2')];
  const strays = [Buffer.from('{'), Buffer.from('null')].map((data) => ({ ...delivered(a), data }));
  const deliveries = [
    delivered(a, 'trackwork'),
    delivered(a),
    ...strays,
    { ...delivered(b), headers: undefined },
    delivered(b),
  ];
  expect(await positionsOf([a, b], deliveries)).toEqual(['a@1', 'b@2']);
});

it('takes positions from the restored log, and leaves out what the backup lacks', async () => {
  const log = [
    { ...stored('a', '7'), imported: true as const },
    { ...stored('b', '8'), imported: true as const },
    stored('d', '9'),
  ];
  const deliveries = [stored('a', '7'), stored('b', '2'), stored('c', '3'), stored('d', '9')].map((event) =>
    delivered(event),
  );
  expect(await positionsOf(log, deliveries)).toEqual(['a@7', 'b@8', 'd@9']);
});
