import { DELIVERIES, DELIVERIES_STREAM, STATIONS_STREAM, typeOfKind } from '@kulkutie/contracts';
import { openEventLog, refOf, seal } from '@kulkutie/event-log';
import { removeFolder, tempFolder } from '@kulkutie/testing';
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

  const folder = tempFolder();
  const log = await openEventLog(`sqlite:${folder}/log.sqlite`);
  try {
    await log.append([{ events }, { events: [seal(DELIVERIES_STREAM, undefined, record)] }]);
    const found = [];
    await decideAgain(log, { period: { from, to: Infinity }, onDifference: (one) => void found.push(one) });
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
