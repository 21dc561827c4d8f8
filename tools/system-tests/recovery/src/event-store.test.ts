import { type EsdbStandIn, startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import type { TrackChange } from '@kulkutie/kinds';
import { startPlatform, type TestPlatform, waitFor } from '@kulkutie/testing';
import { example, exportWhenRecorded, routeToTrack, statusOf } from '@kulkutie/system-fixtures';

const route = example('route-set.json');
let server: EsdbStandIn;
let platform: TestPlatform;
let backup: string;

async function tracksServed({ httpUrl }: TestPlatform, count: number): Promise<string[]> {
  return waitFor(async () => {
    const changes = (await (
      await fetch(`${httpUrl}/api/v1/track-changes/2026-03-02/27`)
    ).json()) as TrackChange[];
    return changes.length >= count && changes.map(({ track }) => track);
  });
}

beforeAll(async () => (server = await startEsdbStandIn()));
afterEach(() => platform?.stop());
afterAll(() => server.stop());

it('runs the whole pipeline on the EventStoreDB stand-in, through an outage of the log and a restart', async () => {
  platform = await startPlatform({ env: { KULKUTIE_LOG_URL: server.url } });
  const miku = await platform.collect<TrackChange>('miku');
  await platform.send('stations', example('stations.json'));
  expect(await statusOf(platform, 'timetable', example('timetable.json'))).toBe('accepted');
  expect(await statusOf(platform, 'routeset', example('route-set-faulty.json'))).toBe('rejected');
  expect(await statusOf(platform, 'routeset', route)).toBe('accepted');
  await miku.take(1, 'trackchange');

  await platform.restart();
  expect(await statusOf(platform, 'routeset', route)).toBe('duplicate');

  server.stop();
  const verdict = statusOf(platform, 'routeset', routeToTrack(route, '6', 1202));
  await waitFor(() =>
    /cannot reach the event log/.test(platform.up.output.stdout + platform.up.output.stderr),
  );
  await server.start();
  expect(await verdict).toBe('accepted');

  const changes = await miku.take(2, 'trackchange');
  expect(changes.map(({ data }) => [data.previousTrack, data.track])).toEqual([
    ['4', '5'],
    ['5', '6'],
  ]);
  expect(await tracksServed(platform, 2)).toEqual(['5', '6']);
  backup = await exportWhenRecorded(platform, changes[1]!.id);
  expect(await platform.cli(['verify', '--seal', backup.trimEnd().split('\n').at(-1)!])).toMatchObject({
    code: 0,
  });
});

it('imports that log into a running platform on SQLite, which announces none of it and goes on from it', async () => {
  platform = await startPlatform();
  const [all, rejections] = [await platform.collect<TrackChange>('all'), await platform.collectRejections()];
  const { events, seal } = JSON.parse(backup.trimEnd().split('\n').at(-1)!);
  for (const added of [events - 1, 0]) {
    const { stdout, stderr } = await platform.cli(['import', '--json'], { input: backup });
    expect(JSON.parse(stdout || stderr)).toEqual({ intact: true, events, seal, added });
  }
  expect(await tracksServed(platform, 2)).toEqual(['5', '6']);

  expect(await statusOf(platform, 'routeset', route)).toBe('duplicate');
  const later = { ...routeToTrack(route, '7', 1203), timeStamp: '2026-03-02T06:27:00Z' };
  expect(await statusOf(platform, 'routeset', later)).toBe('accepted');
  const [change] = await all.take(1, 'trackchange');
  expect(change!.data).toMatchObject({
    previousTrack: '6',
    track: '7',
    text: { sv: expect.stringContaining('Böle') },
  });
  // Delivery is in log order, so anything imported would have come first.
  expect(all.events.map(({ type }) => type)).toEqual(['kulkutie.routeset.v1', 'kulkutie.trackchange.v1']);
  expect(await rejections.caughtUp()).toEqual([]);

  await exportWhenRecorded(platform, change!.id);
  expect(await platform.cli(['verify', '--seal', seal])).toMatchObject({ code: 0 });
});
