import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { waitFor } from '@kulkutie/test-basics';
import { LiveModels } from './live-models';
import { DATE, route, startLog, timetable } from './log.fixture';
import { ModelFile } from './model-file';
import { ModelFolder } from './model-folder';
import { project } from './projection';
import { routeSetsOfTrain } from './queries/route-sets';
import { storyOfMessage } from './queries/stories';
import { rebuildReadModels } from './rebuild';

let given, folder, started;
beforeEach(async () => {
  given = await startLog();
  folder = new ModelFolder(given.settings);
  started = [];
  await given.receive('timetable', timetable());
  await given.receive('routeset', route({ messageId: 1 }), 'first');
});
afterEach(async () => {
  for (const models of started) await models.close();
  await given.stop();
});

const live = () => started[started.push(new LiveModels(given.settings, given.log)) - 1];
const view = (models) => waitFor(() => models.view());
const versions = async (models) =>
  routeSetsOfTrain(await view(models), DATE, '1', { version: 0, limit: 100 }).map(({ version }) => version);
const files = () => readdirSync(folder.path).filter((name) => name.endsWith('.sqlite'));

describe('the live read models', () => {
  it('hold all that was logged before a read', async () => {
    const models = live();
    expect(await versions(models)).toEqual([1]);
    await given.receive('routeset', route({ messageId: 2 }));
    expect(await versions(models)).toEqual([1, 2]);
  });

  it('go on from their checkpoint after a restart', async () => {
    await view(live());
    await started[0].close();
    const before = folder.current();
    await given.receive('routeset', route({ messageId: 2 }));
    expect(await versions(live())).toEqual([1, 2]);
    expect(folder.current()).toBe(before);
  });

  it('rebuild themselves when they are deleted under a running service', async () => {
    const models = live();
    await view(models);
    rmSync(folder.path, { recursive: true });
    await given.receive('routeset', route({ messageId: 2 }));
    expect(await versions(models)).toEqual([1, 2]);
    expect(files()).toHaveLength(1);
  });

  it.each([
    [
      'damaged',
      (path) => writeFileSync(path, 'not a database, but long enough to be taken for the start of one'),
    ],
    ['emptied', (path) => writeFileSync(path, '')],
    [
      'of another log',
      (path) => new Database(path).exec("UPDATE checkpoint SET hash = 'other'; DELETE FROM marks").close(),
    ],
  ])('rebuild themselves when they are %s', async (_, spoil) => {
    await view(live());
    await started[0].close();
    spoil(folder.current());
    expect(await versions(live())).toEqual([1]);
  });

  it('are shared by two replicas with nothing doubled', async () => {
    const [one, other] = [live(), live()];
    await view(one);
    await given.receive('routeset', route({ messageId: 2 }));
    expect(await Promise.all([versions(one), versions(other)])).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it('go on in a copy when a frozen replica keeps them locked', async () => {
    const models = live();
    await view(models);
    const frozen = new Database(folder.current()).exec('BEGIN IMMEDIATE');
    await given.receive('routeset', route({ messageId: 2 }));
    await waitFor(async () => (await versions(models)).length === 2);
    expect(folder.current()).not.toBe(frozen.name);
    frozen.close();
  });

  it('raise the alarm for an event that cannot be read, and go on', async () => {
    await given.add('routeset', { nonsense: true });
    await given.add('timetable', { trainNumber: '9' });
    await given.add('from-a-later-release', {});
    await given.receive('routeset', route({ messageId: 2 }));
    const setAside = [];
    started.push(new LiveModels(given.settings, given.log, undefined, (id) => setAside.push(id)));
    expect(await versions(started[0])).toEqual([1, 2]);
    expect(setAside).toHaveLength(2);
  });
});

describe('a past moment', () => {
  it('is refused while the log cannot be read, though the present is answered', async () => {
    const models = live();
    await view(models);
    const before = Date.now() - 60_000;
    given.log.last = () => Promise.reject(new Error('the log is down'));
    await expect(models.view(Date.now())).rejects.toThrow(/not caught up with asOf yet.*the log is down/);
    await expect(Promise.all([models.view(), models.view(before)])).resolves.toHaveLength(2);
  });
});

describe('a rebuild', () => {
  it('is swapped in while the old models go on answering', async () => {
    const models = live();
    await view(models);
    const [before] = files();
    const progress = [];
    const rebuilt = rebuildReadModels(given.settings, given.log, {
      onProgress: ({ events }) => progress.push(events),
    });
    expect(await versions(models)).toEqual([1]);
    expect(await rebuilt).toEqual({ events: 2 });
    await given.receive('routeset', route({ messageId: 2 }));

    expect(await versions(models)).toEqual([1, 2]);
    expect(progress).toEqual([2]);
    expect(files()).toHaveLength(1);
    expect(files()).not.toContain(before);
  });

  it('leaves the old models, and no file, when it is stopped', async () => {
    await view(live());
    const before = files();
    await expect(
      rebuildReadModels(given.settings, given.log, { signal: AbortSignal.abort() }),
    ).rejects.toThrow();
    expect(files()).toEqual(before);
  });

  it('gives the same tables however the log is cut into batches, and whichever are repeated', async () => {
    for (let messageId = 2; messageId < 30; messageId++) {
      const { id } = await given.receive(
        'routeset',
        route({ messageId, trainNumber: String(messageId % 3) }),
        `m${messageId}`,
      );
      await given.add('judgement', { trainNumber: '1', departureDate: DATE, stations: [] }, { causedBy: id });
    }
    const events = [];
    for await (const batch of given.log.readAll()) events.push(...batch);
    const tablesAfter = (batches) => {
      const file = new ModelFile(':memory:', 'new');
      for (const batch of batches) project(file, batch, (_, work) => work());
      const tables = ['checkpoint', 'events', 'marks', 'message_ids', 'stops'].map((name) =>
        JSON.stringify(file.sql(`SELECT * FROM ${name}`).all()),
      );
      file.close();
      return tables;
    };
    const whole = tablesAfter([events]);
    fc.assert(
      fc.property(fc.array(fc.nat(events.length), { maxLength: 8 }), (ends) => {
        expect(tablesAfter([...ends.map((end) => events.slice(0, end)), events])).toEqual(whole);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('links an event to a cause, and finds a message, many blocks back', async () => {
    const cause = await given.receive('routeset', route({ messageId: 77 }), 'early');
    await given.addMany(33_000, 'filler', {});
    await given.add('judgement', {}, { causedBy: cause.id });
    await given.receive('routeset', route({ messageId: 77, routeType: 'C' }));
    await rebuildReadModels(given.settings, given.log);

    const now = await view(live());
    expect(storyOfMessage(now, cause.id)).toEqual([3, 33_004]);
    expect(storyOfMessage(now, 'early')).toEqual([3, 33_004]);
    expect(storyOfMessage(now, '77')).toEqual([3, 33_004, 33_005]);
  });
});
