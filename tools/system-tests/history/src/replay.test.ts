import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream } from '@nats-io/jetstream';
import { packBody, unpackBody } from '@kulkutie/event-log';
import Database from 'better-sqlite3';
import { helsinkiClock } from '@kulkutie/basics';
import { DELIVERIES, jetStreams, subjects } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';
import { simulateNetwork } from '@kulkutie/simulator';
import { collectStream, startPlatform, waitFor } from '@kulkutie/testing';

const STEPS = [...simulateNetwork({ seed: 1, from: Date.parse('2026-03-02T04:00Z'), trains: 30 })];
const expected = (kind) => STEPS.flatMap(({ events }) => events).filter((event) => event.kind === kind);
const LATER_RULES = `destinations:
  miku:
    rules:
      - kind: trackchange
  depot:
    rules:
      - kind: conflict
`;

let platform, all, miku, laterRules;

const replay = (...args) => platform.cli(['replay', ...args]);
const ofKind = (kind, events) => events.filter(({ type }) => type === typeOfKind(kind));
const asSent = ({ subject, sequence, ...event }) => [subject.split('.').slice(3), event];

async function decide(...args) {
  const { code, stdout } = await replay('decide', '--json', ...args);
  return { code, ...JSON.parse(stdout) };
}

async function playThird(third) {
  const size = Math.ceil(STEPS.length / 3);
  const js = jetstream(platform.nc);
  await Promise.all(
    STEPS.slice(third * size, (third + 1) * size).map(({ kind, payload }) =>
      js.publish(subjects.in(kind, 'simulator'), payload(), { timeout: 60_000 }),
    ),
  );
}

function inLog(work, file = join(platform.dataDir, 'log.sqlite')) {
  const db = new Database(file)
    .function('text_of', (packed, field) => unpackBody(packed)[field])
    .function('with_data', (packed, data) => packBody({ ...unpackBody(packed), data }));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

/** A simulated morning, with a change of rules and a crash of each service that decides. */
beforeAll(async () => {
  platform = await startPlatform();
  [all, miku] = [await platform.collect('all'), await platform.collect('miku')];
  laterRules = join(platform.dataDir, 'later.yaml');
  writeFileSync(laterRules, `\ufeff${LATER_RULES.replaceAll('\n', '\r\n')}`, 'utf16le');

  await playThird(0);
  await miku.take(1, 'trackchange');
  expect(await platform.cli(['rules', 'apply', laterRules])).toMatchObject({ code: 0 });
  await playThird(1);
  await Promise.all(['routing', 'miku', 'conflicts'].map((name) => platform.kill(name)));
  await playThird(2);

  await all.take(STEPS.flatMap(({ events }) => events).length);
  const lastIsRecorded = "SELECT 1 FROM events WHERE type = ? AND instr(text_of(packed, 'data'), ?)";
  await waitFor(() => inLog((db) => db.prepare(lastIsRecorded).get(DELIVERIES, all.events.at(-1).id)));
  await miku.caughtUp();
}, 240_000);

afterAll(() => platform.stop());

describe('replay decide', () => {
  it('finds no difference with the recorded rules', async () => {
    const { code, differences, compared } = await decide();
    expect({ code, differences }).toEqual({ code: 0, differences: [] });
    expect(compared).toMatchObject({
      routeSets: expected('routeset').length,
      trackChanges: expected('trackchange').length,
      conflicts: expected('conflict').length,
    });
    expect(compared.conflicts).toBeGreaterThan(0);
    expect(compared.deliveries).toBeGreaterThan(all.events.length);
  });

  it('finds none in a period that begins and ends with trains under way', async () => {
    const changes = ofKind('trackchange', all.events);
    const [from, to] = [changes[Math.floor(changes.length / 3)].time, changes.at(-1).time];
    expect(await decide('--from', from, '--to', to)).toMatchObject({
      code: 0,
      differences: [],
      compared: { trackChanges: changes.filter(({ time }) => time >= from && time < to).length },
    });
  });

  it('shows what a candidate file would have changed', async () => {
    const { code, stdout } = await replay('decide', '--rules', laterRules);
    expect(code).toBe(1);
    expect(stdout).toMatch(/routeset of train \w+ at \S+ would no longer go to miku, traveller, liike/);
    expect(stdout).toContain(`miku would get 0 more and ${ofKind('routeset', miku.events).length} fewer.`);
  });

  it('finds a wrong track change, a missing conflict and a wrong count of deliveries', async () => {
    const [[change], [conflict]] = [ofKind('trackchange', all.events), ofKind('conflict', all.events)];
    const copy = join(platform.dataDir, 'copy.sqlite');
    inLog((db) => db.prepare('VACUUM INTO ?').run(copy));
    inLog((db) => {
      const set = (edit) =>
        `UPDATE events SET packed = with_data(packed, json_set(text_of(packed, 'data'), ${edit}))`;
      db.prepare(`${set("'$.track', '99'")} WHERE text_of(packed, 'id') = ?`).run(change.id);
      db.prepare("DELETE FROM events WHERE text_of(packed, 'id') = ?").run(conflict.id);
      db.exec(`${set("'$.ranges[0].count', 0")} WHERE stream = 'deliveries' AND revision = 0`);
    }, copy);
    expect(await decide('--log-url', `sqlite:${copy}`)).toMatchObject({
      code: 1,
      differences: expect.arrayContaining(
        [
          { about: 'trackchange', recorded: { ...change.data, track: '99' }, replayed: change.data },
          { about: 'conflict', id: conflict.id, recorded: null, replayed: conflict.data },
          { about: 'deliveries', recorded: 0 },
        ].map((difference) => expect.objectContaining(difference)),
      ),
    });
  });
});

describe('replay send', () => {
  it('sends what the destination got, by the rules of the time, and nothing on the live subjects', async () => {
    const live = miku.events.map(asSent);
    const result = JSON.parse((await replay('send', 'miku', '--json')).stdout);
    expect(result).toMatchObject({ sent: live.length, firstSequence: 1, lastSequence: live.length });
    const again = await (await collectStream(platform.nc, jetStreams.replay('miku'))).caughtUp();
    expect(again.filter(({ subject }) => !subject.startsWith('kulkutie.replay.miku.'))).toEqual([]);
    expect(again.map(asSent)).toEqual(live);
    expect(await miku.caughtUp()).toHaveLength(live.length);
  });

  it('reads a time with no zone as Helsinki time', async () => {
    const from = miku.events.at(-5).time;
    const count = miku.events.filter(({ time }) => time >= from).length;
    const { stdout } = await replay('send', 'miku', '--from', helsinkiClock(Date.parse(from)));
    expect(stdout).toContain(`Sent ${count} events on kulkutie.replay.miku.>`);
  });

  it('withholds free text where the rules say so', async () => {
    const rules = join(platform.dataDir, 'open.yaml');
    writeFileSync(rules, 'destinations: { open: { withhold: freeText, rules: [{ kind: trackwork }] } }');
    await replay('send', 'open', '--rules', rules);
    const sent = await (await collectStream(platform.nc, jetStreams.replay('open'))).caughtUp();
    const whole = ofKind('trackwork', all.events);
    expect(sent.map(({ id }) => id)).toEqual(whole.map(({ id }) => id));
    expect([whole, sent].map((events) => JSON.stringify(events).includes('"description":'))).toEqual([
      true,
      false,
    ]);
  });
});

it('rebuilds the read models while the API answers', async () => {
  const { departureDate, trainNumber } = expected('trackchange').at(-1).data;
  const url = `${platform.httpUrl}/api/v1/track-changes/${departureDate}/${trainNumber}`;
  const changes = async () => (await fetch(url)).json();
  const told = ofKind('trackchange', all.events)
    .map(({ data }) => data)
    .filter((data) => data.trainNumber === trainNumber);
  await waitFor(async () => (await changes()).length === told.length);

  let result;
  void replay('rebuild').then((done) => (result = done));
  const answers = [];
  await waitFor(async () => answers.push(await changes().catch(String)) && result);
  expect(result).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/ from [\d,]+ events, and swapped/),
  });
  for (const answer of [...answers, await changes()]) expect(answer).toEqual(told);
});

it.each([
  [['send', 'mika'], 'no destination "mika"; they have all, miku, traveller, liike, depot'],
  [['decide', '--from', 'last week'], '--from is "last week"'],
  [['decide', '--from', '2026-03-03', '--to', '2026-03-02'], 'must be before --to'],
  [['decide', '--rules', packageFile('examples', 'route-set.json')], 'route-set.json:2: '],
])('refuses %j', async (args, message) => {
  expect(await replay(...args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
