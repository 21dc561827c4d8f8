import { generateKeyPairSync } from 'node:crypto';
import { cpSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { eventId } from '@kulkutie/contracts';
import { openEventLog, seal } from '@kulkutie/event-log';
import { openReadModels } from '@kulkutie/read-models';
import { logUrlOf, readSettings } from '@kulkutie/settings';
import { buildRouteSet } from '@kulkutie/simulator';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { checkPack } from './check-pack';
import { leafOf, plainEvent } from './leaf';
import { makePack } from './make-pack';
import { nodesOver, treeHash } from './merkle';
import { packText, statementOf } from './pack';
import { packAsHtml } from './pack-page';
import { signNote } from './signed-note';
import { restartCheckpoints, withSignedTree } from './signer';
import { openSigningKey, signingKeyFile } from './signing-key';
import { parseCheckpoint } from './tlog';

const DATE = '2026-03-02';
const NOON = Date.parse(`${DATE}T12:00Z`);
const TRAIN = { train: '1', date: DATE };
const root = tempFolder();
const logs = [];
afterAll(async () => {
  for (const log of logs) await log.close();
  removeFolder(root);
});

/** The same calls give the same events, so two of these are a log and its backup. */
async function start(env = {}) {
  const settings = readSettings({ KULKUTIE_DATA: join(root, `data${logs.length}`), ...env });
  const log = await openEventLog(logUrlOf(settings));
  logs.push(log);
  const heads = new Map();
  let count = 0;
  const sealed = (type, stream, data, { original = JSON.stringify(data), ...more } = {}) => {
    const origin = { sender: 'esko', format: 'json' };
    const meta = { time: new Date(NOON + ++count).toISOString(), origin, ...more };
    const event = seal(
      stream,
      heads.get(stream),
      {
        id: eventId(count),
        type: `kulkutie.${type}.v1`,
        data,
        meta,
      },
      { original: Buffer.from(original) },
    );
    heads.set(stream, event);
    return { events: [{ ...event, imported: true as const, recordedAt: NOON + count }] };
  };
  const routeOf = (trainNumber, more?) =>
    sealed(
      'routeset',
      `routeset-${DATE}-${trainNumber}`,
      buildRouteSet({ at: NOON, trainNumber, departureDate: DATE, station: 'PSL', track: '5' }),
      more,
    );
  return {
    settings,
    log,
    lastId: () => eventId(count),
    add: (type, stream, data, more?) => log.append([sealed(type, stream, data, more)]),
    routes: (train, times = 1, more?) =>
      log.append(Array.from({ length: times }, () => routeOf(train, more))),
    checkpoint: (of = log) =>
      withSignedTree(settings, of, ({ checkpoint }) => parseCheckpoint(`${checkpoint.split('\n\n')[0]}\n`)),
    check: (pack) =>
      checkPack(typeof pack === 'string' ? pack : packText(pack), openSigningKey(settings)).fault,
    async pack(subject = TRAIN, from = log) {
      const models = await openReadModels(settings, log);
      const pack = await makePack({ settings, log: from, view: models.view() }, subject).finally(() =>
        models.close(),
      );
      return pack && JSON.parse(packText(pack));
    },
  };
}

describe('a pack', () => {
  let world, pack;
  beforeAll(async () => {
    world = await start();
    for (const others of [0, 62, 100, 150]) {
      await world.routes('98765', others);
      await world.routes('1', 1, { original: '</pre><script>alert(1)</script>\u202e' });
    }
    pack = await world.pack();
  });

  it("has its train's events from every tile, and nothing of another train", async () => {
    expect(pack.events.map(({ index }) => index)).toEqual([0, 63, 164, 315]);
    expect(pack.streams).toEqual({ [`routeset-${DATE}-1`]: 4 });
    expect(world.check(pack)).toBeUndefined();
    expect(packText(pack)).not.toMatch(/\b98765\b/);
    expect(await world.pack({ train: '2', date: DATE })).toBeUndefined();
  });

  it('fails after a change, a removal or an addition anywhere', () => {
    const edited = structuredClone(pack);
    const passed = [];
    let tried = 0;
    const walk = (holder, path) => {
      for (const name of [...Object.keys(holder), Array.isArray(holder) ? holder.length : 'added']) {
        const old = holder[name];
        for (const value of [
          typeof old === 'number' ? old + 1 : `${old}x`,
          old === undefined ? null : undefined,
        ]) {
          holder[name] = value;
          tried++;
          if (!world.check(JSON.stringify(edited))) passed.push(`${path}.${name}`);
        }
        if (old !== undefined) holder[name] = old;
        else if (Array.isArray(holder)) holder.pop();
        else Reflect.deleteProperty(holder, name);
        if (old && typeof old === 'object' && !/^\.events\.[12]/.test(path)) walk(old, `${path}.${name}`);
      }
    };
    walk(edited, '');
    expect([passed, tried > 200, world.check(edited)]).toEqual([[], true, undefined]);
  });

  it('fails with a field written twice, cut short, or under another key', async () => {
    const text = packText(pack);
    expect(world.check(text.replace('"title"', '"title": "Train 2", "title"'))).toMatch('two fields');
    expect(world.check(text.slice(0, -9))).toMatch('not whole JSON');
    expect((await start()).check(text)).toMatch('not signed by the key');
  });

  it.each(['-0', '0.0', '1e-999'])('fails with a 0 rewritten as %s, which parses alike', (number) => {
    expect(world.check(packText(pack).replace('"revision": 0', `"revision": ${number}`))).toMatch(
      `the number ${number} `,
    );
  });

  it("holds with a witness's signature, before or after ours, but not with that alone", () => {
    const witness = { name: 'witness.example', ...generateKeyPairSync('ed25519') };
    const [text, ours] = pack.checkpoint.split('\n\n');
    const [, theirs] = signNote(`${text}\n`, witness).split('\n\n');
    const signedBy = (lines) => ({ ...pack, checkpoint: `${text}\n\n${lines}` });
    const events = pack.events.map((event) => ({ ...event, proof: event.proof + theirs }));
    expect(world.check({ ...signedBy(ours + theirs), events })).toBeUndefined();
    expect(world.check(signedBy(theirs.repeat(16) + ours))).toBeUndefined();
    for (const lines of [theirs, `${ours}— a note to the reader\n`])
      expect(world.check(signedBy(lines))).toMatch('not signed by the key');
  });

  it('holds in any layout and order of fields', () => {
    const reversed = (_, value) =>
      value?.constructor?.name === 'Object' ? Object.fromEntries(Object.entries(value).reverse()) : value;
    expect(world.check(JSON.stringify(pack, reversed))).toBeUndefined();
  });

  it.each([
    ['a gap', (events) => events.splice(1, 1), 'revision 1 is missing'],
    ['a cut start', (events) => events.shift(), 'revision 0 is missing'],
    ['a cut end', (events) => events.pop(), 'has 3 events here, but the pack says 4'],
    ['a repeat', (events) => events.push(events[3]), 'repeated'],
    [
      'another time',
      (events) => (events[0].recordedAt = '2026-03-02T11:00:00.000Z'),
      'not in the signed log',
    ],
    ['another original', (events) => (events[0].attachments.original.content = ''), 'not in the signed log'],
  ])('fails with %s, even if it is signed again', (_, edit, fault) => {
    const edited = structuredClone(pack);
    edit(edited.events);
    edited.signature = signNote(statementOf(edited), openSigningKey(world.settings));
    expect(world.check(edited)).toMatch(fault);
  });

  it("keeps a sender's text as text on its page", () => {
    const page = packAsHtml(pack);
    expect(page).toContain('&#60;/pre&#62;&#60;script&#62;alert(1)&#60;/script&#62;\\u202e');
    expect(page).not.toContain('<script');
  });
});

it("withholds a shared rejection's payload, and a route of another day's run", async () => {
  const world = await start();
  await world.routes('1', 1, { original: 'of the day before' });
  const judgement = { trainNumber: '1', departureDate: '2026-03-01', stations: [] };
  await world.add('judgement', 'judgement-2026-03-01-1', judgement, { causedBy: world.lastId() });
  await world.routes('1');
  const errors = [{ code: 'MANY_REJECTED', field: '', message: '' }];
  const about = { trainNumber: '1', departureDate: DATE };
  await world.add(
    'rejected',
    'rejected-x',
    { sender: 'esko', errors, about },
    { original: 'of other trains' },
  );
  const pack = await world.pack();
  expect(pack.events.map(({ withheld = {} }) => Object.keys(withheld))).toEqual([['data', 'meta'], [], []]);
  expect(packAsHtml(pack)).toContain('withheld, as it holds other messages too');
  expect(packText(pack) + packAsHtml(pack)).not.toMatch(/of the day before|of other trains/);
  expect(world.check(pack)).toBeUndefined();
});

it('grows to the root of the whole log, and then reads only near the events of a pack', async () => {
  const world = await start();
  const leaves = [];
  await world.routes('1');
  for (const more of [0, 63, 1, 127, 3000]) {
    await world.routes('2', more);
    leaves.length = 0;
    for await (const batch of world.log.readAll()) leaves.push(...batch.map(plainEvent).map(leafOf));
    expect(await world.checkpoint()).toMatchObject({
      size: leaves.length,
      root: treeHash(nodesOver(leaves), leaves.length),
    });
  }
  let read = 0;
  const counting = {
    read: world.log.read.bind(world.log),
    async *readAll(after) {
      for await (const batch of world.log.readAll(after)) {
        read += batch.length;
        yield batch;
      }
    },
  };
  expect(world.check(await world.pack(TRAIN, counting))).toBeUndefined();
  expect(read).toBeLessThan(1000);
});

describe('the signer', () => {
  it.each([
    ['is shorter', 70, 60, 0],
    ['has grown another way in the last tile', 70, 68, 5],
    ['has grown another way in a whole tile', 128, 100, 200],
  ])('refuses a log that %s, until it is restarted', async (_, signed, kept, added) => {
    const [world, restored] = [await start(), await start()];
    await world.routes('1', signed);
    await restored.routes('1', kept);
    await restored.routes('1', added, { original: 'new' });
    const first = await world.checkpoint();
    await expect(world.checkpoint(restored.log)).rejects.toThrow('kulkutie evidence restart');
    expect(await world.checkpoint()).toEqual(first);
    await restartCheckpoints(world.settings);
    expect((await world.checkpoint(restored.log)).origin).not.toBe(first.origin);
  });

  it('takes a new origin when its own files are put back from a copy', async () => {
    const world = await start();
    const [folder, copy] = [join(world.settings.data, 'evidence'), join(root, 'copy')];
    await world.routes('1', 3);
    const first = await world.checkpoint();
    cpSync(folder, copy, { recursive: true, preserveTimestamps: true });
    await world.routes('1');
    expect(await Promise.all([world.checkpoint(), world.checkpoint()])).toMatchObject([
      { origin: first.origin, size: 4 },
      { origin: first.origin, size: 4 },
    ]);
    cpSync(copy, folder, { recursive: true, preserveTimestamps: true });
    expect((await world.checkpoint()).origin).not.toBe(first.origin);
  });

  it('shares a private key by the setting, and does not go on with another unasked', async () => {
    const env = { KULKUTIE_EVIDENCE_KEY: join(root, 'keys', 'shared.pem') };
    const [one, two] = [await start(env), await start(env)];
    await one.routes('1');
    expect(two.check(await one.pack())).toBeUndefined();
    expect((await two.checkpoint()).origin).not.toBe((await one.checkpoint()).origin);
    expect(statSync(signingKeyFile(one.settings)).mode & 0o777).toBe(0o600);
    rmSync(env.KULKUTIE_EVIDENCE_KEY);
    await expect(one.checkpoint()).rejects.toThrow('is not the key that has signed so far');
  });

  it('signs no pack of an event that does not match its hash', async () => {
    const world = await start();
    await world.routes('1', 2);
    const edited = {
      read: world.log.read.bind(world.log),
      async *readAll(after) {
        for await (const batch of world.log.readAll(after))
          yield batch.map((event) => ({ ...event, data: event.data.replace('PSL', 'TKL') }));
      },
    };
    await expect(world.pack(TRAIN, edited)).rejects.toThrow('does not match its hash');
  });
});
