import { randomBytes } from 'node:crypto';
import { AckPolicy, jetstream, jetstreamManager } from '@nats-io/jetstream';
import { jetStreams, MAX_PAYLOAD_BYTES, subjects } from '@kulkutie/contracts';
import { eventually, startPlatform, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, idsOf, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

let platform, all, pids;

beforeAll(async () => {
  const env = { KULKUTIE_INPUT_MEGABYTES: '4', NODE_OPTIONS: '--max-old-space-size=160' };
  platform = await startPlatform({ services: CORE_SERVICES, env });
  all = await platform.collect('all');
  pids = CORE_SERVICES.map((name) => platform.pidOf(name));
});
afterEach(() => expect(CORE_SERVICES.map((name) => platform.pidOf(name))).toEqual(pids));
afterAll(() => platform.stop());

const FULL = MAX_PAYLOAD_BYTES - 200;
const withSections = (id, count) =>
  numberedRoute(id, { intermediateRouteSections: Array(count).fill({ sectionId: 'V1' }) });

it('refuses a payload over 1 MiB at once', async () => {
  const publishing = jetstream(platform.nc).publish(
    subjects.in('routeset', 'esko'),
    Buffer.alloc(MAX_PAYLOAD_BYTES + 1),
  );
  await expect(publishing).rejects.toThrow(/max_payload/);
});

it.each([
  ['too many sections', JSON.stringify(withSections(1, 999)), /1,?000/],
  ['a full payload of sections', JSON.stringify(withSections(1, 50_000)), /1,?000|bytes/],
  ['deep JSON', '{"a":'.repeat(FULL / 6) + '1' + '}'.repeat(FULL / 6), /32/],
  ['deep XML', '<a>'.repeat(FULL / 8) + '</a>'.repeat(FULL / 8), /32/],
  ['countless items', '{}\n'.repeat(FULL / 3), /20,?000/],
  ['noise', Buffer.concat([Buffer.from('<'), randomBytes(FULL)]), /./],
  ['one huge field', JSON.stringify(numberedRoute(1, { clientSystem: 'ä'.repeat(FULL / 2.1) })), /./],
])('rejects %s under a memory cap, and tells the sender durably', async (_, payload, cause) => {
  const [verdict] = await platform.send('routeset', payload);
  expect(verdict).toMatchObject({ status: 'rejected' });
  expect(verdict.errors[0].message).toMatch(cause);
  const rejections = await platform.collectRejections();
  await rejections.take(1, ({ id }) => id === verdict.id);
  rejections.stop();
});

it('accepts a route of exactly 1,000 sections', async () => {
  expect(await platform.send('routeset', withSections(1, 998))).toMatchObject([{ status: 'accepted' }]);
});

it('pushes back when the input is full, and drops nothing', async () => {
  const js = jetstream(platform.nc);
  const publish = (id) =>
    js.publish(subjects.in('routeset', 'test'), JSON.stringify(numberedRoute(id)).padEnd(100_000));
  let taken = 1;
  process.kill(platform.pidOf('ingest'), 'SIGSTOP');
  const filling = (async () => {
    for (; taken < 100; taken++) await publish(taken + 1);
  })();
  await expect(filling.finally(() => process.kill(platform.pidOf('ingest'), 'SIGCONT'))).rejects.toThrow(
    /maximum bytes/,
  );
  // Three times what the stream holds: space is freed as the work goes on.
  for (; taken < 150; taken++) await waitFor(() => publish(taken + 1));
  expect(idsOf(await all.take(150))).toEqual(oneTo(150));
});

it('is not held up by a subscriber that has stalled', async () => {
  const jsm = await jetstreamManager(platform.nc);
  const stream = jetStreams.out('liike');
  await jsm.consumers.add(stream, {
    durable_name: 'stalled',
    ack_policy: AckPolicy.Explicit,
    max_ack_pending: 1,
  });
  await (await jsm.jetstream().consumers.get(stream, 'stalled')).next();
  const other = await platform.collect('liike');
  await platform.send(
    'routeset',
    oneTo(2000).map((id) => numberedRoute(150 + id)),
  );
  expect(idsOf(await other.take(2150))).toEqual(oneTo(2150));
  await eventually(async () => expect((await jsm.consumers.info(stream, 'stalled')).num_pending).toBe(2149));
});

it('takes a CSV that is larger than the queue once it is decoded', async () => {
  const rows = oneTo(19_000).map((nth) => `1.2.246.586.1.24.${nth},switch,PSL,V${nth}`);
  const verdicts = await platform.send('elements', ['id,kind,station,name', ...rows].join('\n'));
  expect(verdicts.filter(({ status }) => status === 'accepted')).toHaveLength(19_000);
});
