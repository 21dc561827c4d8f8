import { DELIVERIES, DELIVERIES_STREAM, STATIONS_STREAM } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import { openEventLog, refOf, seal } from '@kulkutie/event-log';
import { openReadModels } from '@kulkutie/read-models';
import { readSettings } from '@kulkutie/settings';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { decideAgain } from './decide-again';

const metaAt = (millis) => ({ time: new Date(millis).toISOString() });

/** Events with these times, and routing's record that `all` got `count` of them. */
async function differences({ times, count, from }) {
  const events = [];
  for (const at of times) {
    const event = { id: `at-${at}`, type: typeOfKind('stations'), data: { stationShortCode: 'PSL' } };
    events.push(seal(STATIONS_STREAM, events.at(-1), { ...event, meta: metaAt(at) }));
  }
  const ranges = [{ destination: 'all', first: refOf(events[0]), last: refOf(events.at(-1)), count }];
  const record = { id: 'record', type: DELIVERIES, data: { ranges }, meta: metaAt(99) };
  return decided([{ events }, { events: [seal(DELIVERIES_STREAM, undefined, record)] }], from);
}

async function decided(appends, from) {
  const folder = tempFolder();
  const log = await openEventLog(`sqlite:${folder}/log.sqlite`);
  try {
    await log.append(appends);
    const found = [];
    const models = await openReadModels(readSettings({ KULKUTIE_DATA: folder }), log);
    await decideAgain(log, models, {
      period: { from, to: Infinity },
      onDifference: (one) => void found.push(one),
    });
    models.close();
    return found;
  } finally {
    await log.close();
    removeFolder(folder);
  }
}

it('finds a wrong number of deliveries', async () => {
  expect(await differences({ times: [10, 5, 11], count: 2, from: 0 })).toMatchObject([
    { about: 'deliveries', destination: 'all', recorded: 2, replayed: 3 },
  ]);
});

it('sees no difference when an event from before the period lies among those in it', async () => {
  expect(await differences({ times: [10, 5, 11], count: 3, from: 10 })).toEqual([]);
});

it.each([
  ['0.1.0', undefined, true],
  ['this release', true, undefined],
])('tells whether newer rules explain a change that %s did not log', async (_, latest, newerRules) => {
  const events = [];
  for (const version of [1, 2]) {
    const row = {
      stationShortCode: 'PSL',
      type: 'DEPARTURE',
      scheduledTime: metaAt(0).time,
      commercialStop: true,
    };
    const timeTableRows = [{ ...row, commercialTrack: String(version) }];
    const data = { trainNumber: '7', departureDate: '2026-03-02', version, timeTableRows, latest };
    const event = { id: `v${version}`, type: typeOfKind('timetable'), data, meta: metaAt(version) };
    events.push(seal('timetable-2026-03-02-7', events.at(-1), event));
  }
  const found = await decided([{ events }], 0);
  expect(found.map((one) => [one.about, one.recorded, one.newerRules])).toEqual([
    ['trackchange', null, newerRules],
  ]);
});
