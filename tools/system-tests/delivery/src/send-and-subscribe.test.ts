import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, NotQueuedError, Sender, subscribe } from '@kulkutie/client';
import { packageFile } from '@kulkutie/settings';
import { runCli, startCli, startPlatform, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, example, idsOf, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

let platform;
beforeAll(async () => (platform = await startPlatform({ services: CORE_SERVICES })));
afterAll(() => platform.stop());

const file = (name) => packageFile('examples', name);
const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

async function whileFrozen(service, work) {
  const pid = platform.pidOf(service);
  process.kill(pid, 'SIGSTOP');
  try {
    return await work();
  } finally {
    process.kill(pid, 'SIGCONT');
  }
}

describe('the client', () => {
  let nats, sender;
  beforeAll(async () => {
    nats = await connect(platform.natsUrl);
    sender = new Sender(nats, 'client');
  });
  afterAll(() => nats.close());

  it('gives each of several payloads in flight its own verdicts', async () => {
    const [first, second] = await Promise.all([
      sender.send('routeset', [numberedRoute(1), numberedRoute(0), numberedRoute(2)]),
      sender.send('routeset', JSON.stringify(numberedRoute(1))),
    ]);
    expect(first).toMatchObject([
      { status: 'accepted' },
      { status: 'rejected', errors: [{ code: 'ERR1', field: 'messageId' }] },
      { status: 'accepted' },
    ]);
    expect(second).toMatchObject([{ status: 'duplicate', id: first[0].id }]);
  });

  it('tells a payload that is not queued from one that is queued with no verdict', async () => {
    await expect(sender.send('routeset', ' '.repeat(2 ** 20))).rejects.toThrow(NotQueuedError);
    const hasty = new Sender(nats, 'client', { timeoutMs: 50 });
    const send = () => hasty.send('routeset', numberedRoute(3), { msgId: 'three' });
    await whileFrozen('ingest', async () => {
      await expect(send()).rejects.toMatchObject({ name: 'NoVerdictError', reason: 'timeout' });
      await expect(send()).rejects.toMatchObject({ name: 'NoVerdictError', reason: 'repeated-msg-id' });
    });
    expect(await sender.send('routeset', numberedRoute(3))).toMatchObject([{ status: 'duplicate' }]);
  });

  it('keeps the order when a handler fails, and goes on from where it stopped', async () => {
    const [events, errors] = [[], []];
    const options = { durable: 'screen', from: 'oldest', onError: (error) => errors.push(error.message) };
    const handler = (event) => {
      if (event.data.messageId === 2 && errors.length === 0) throw new Error('the screen is away');
      events.push(event);
    };
    const first = await subscribe(nats, 'liike', options, handler);
    await waitFor(() => events.length >= 3);
    await first.stop();
    await sender.send('routeset', [numberedRoute(4), numberedRoute(5)]);
    const second = await subscribe(nats, 'liike', options, handler);
    await waitFor(() => events.length >= 5);
    await second.stop();
    expect([idsOf(events), errors]).toEqual([oneTo(5), ['the screen is away']]);
  });

  it('goes on after the broker has been killed', async () => {
    const events = [];
    const subscriber = await subscribe(nats, 'liike', { durable: 'survivor', from: 'oldest' }, (event) =>
      events.push(event),
    );
    await waitFor(() => events.length >= 5);
    await platform.kill('nats-server');
    await new Sender(nats, 'client', { retryMs: 60_000 }).publish('routeset', numberedRoute(6));
    await waitFor(() => events.at(-1).data.messageId === 6);
    await subscriber.stop();
    expect([...new Set(idsOf(events))]).toEqual(oneTo(6));
  });

  it('refuses a name that would mean another subject, and a destination that does not exist', async () => {
    expect(() => new Sender(nats, 'a.>')).toThrow(/letters, digits/);
    await expect(subscribe(nats, 'nobody', { durable: 'a' }, () => {})).rejects.toThrow(
      /no destination "nobody"/,
    );
  });
});

describe('the commands', () => {
  it('send and check give the same verdicts, and exit 1 on a rejection', async () => {
    const files = [
      'route-set.json',
      'route-set.xml',
      'route-set-faulty.json',
      'route-set-digitraffic.json',
    ].map(file);
    const [sent, checked] = await Promise.all([
      platform.cli(['send', 'routeset', ...files, '--json', '--sender', 'esko']),
      runCli(['check', 'routeset', ...files, '--json-verdicts']),
    ]);
    const [live, dry] = [sent, checked].map(({ stdout }) =>
      jsonLines(stdout).map(({ id, ...verdict }) => verdict),
    );
    expect(live.map(({ status }) => status)).toEqual(['accepted', 'duplicate', 'rejected', 'accepted']);
    expect(dry).toEqual(live);
    expect([sent.code, checked.code]).toEqual([1, 1]);
  });

  it('send gives a verdict while its pipe is still open', async () => {
    const { child, output, ended } = startCli(['send', 'routeset', '--nats-url', platform.natsUrl], {
      input: null,
    });
    for (const number of [1, 2]) {
      child.stdin.write('{"trainNumber":"piped"}\n');
      await waitFor(() => output.stdout.includes(`rejected  stdin #${number}`));
    }
    child.stdin.end();
    expect(await ended).toMatchObject({ code: 1, stderr: '0 accepted, 0 duplicate, 2 rejected\n' });
  });

  it('check --json prints what a destination gets', async () => {
    const checked = await runCli(['check', 'routeset', '--json'], {
      input: example('route-set-digitraffic.json'),
    });
    const all = await platform.collect('all');
    await all.take(1, ({ data }) => data.form === 'digitraffic');
    const tailed = await platform.cli(['tail', 'all', '-n', '1', '--no-follow', '--json']);
    expect(jsonLines(tailed.stdout).map(({ data }) => data)).toEqual(jsonLines(checked.stdout));
    expect(jsonLines(checked.stdout)).toHaveLength(1);
  });

  it('check takes an override against a timetable', async () => {
    const args = ['check', 'override', file('override.json'), '--timetable', file('timetable.json')];
    expect(await runCli(args)).toMatchObject({ code: 0, stdout: expect.stringContaining('accepted') });
  });

  it("tail prints one sender's rejections", async () => {
    const { stdout } = await platform.cli(['tail', '--rejections', 'esko', '--count', '1']);
    expect(stdout).toMatch(/^.* routeset from esko .*\n {2}error ERR1: timeStamp is "2.3.2026 8:26"/);
  });

  it('send cuts a long file into payloads, and goes on past a message that is too large', async () => {
    const path = join(platform.dataDir, 'large.json');
    const padded = (id, length) => JSON.stringify(numberedRoute(id)).replace('{', '{'.padEnd(length));
    writeFileSync(path, `[${oneTo(21).map((id) => padded(100 + id, id === 11 ? 3_000_000 : 200_000))}]`);
    const { code, stdout, stderr } = await platform.cli(['send', 'routeset', path, '--quiet']);
    expect(stdout).toMatch(/^rejected .*large.json #11\n {2}error TOO_LARGE: .*\n$/);
    expect(stderr).toContain('20 accepted, 0 duplicate, 1 rejected');
    expect(code).toBe(1);
  });

  it('send exits 3 when a message is queued and its verdict does not come', async () => {
    const { code, stderr } = await whileFrozen('ingest', () =>
      platform.cli(['send', 'stations', file('stations.json'), '--timeout', '1']),
    );
    expect([code, stderr]).toEqual([3, expect.stringContaining('safely queued')]);
  });

  it.each([
    [
      ['send', 'routeset', file('route-set.json'), 'typo.json'],
      'cannot read typo.json: there is no such file',
    ],
    [['tail', 'nobody'], 'there is no destination "nobody"'],
  ])('%j exits 2 with a plain message', async (args, message) => {
    expect(await platform.cli(args)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
