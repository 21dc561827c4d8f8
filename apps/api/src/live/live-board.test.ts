import { openEventLog, seal } from '@kulkutie/event-log';
import { eventId } from '@kulkutie/contracts';
import { openReadModels } from '@kulkutie/read-models';
import { logUrlOf, readSettings } from '@kulkutie/settings';
import { buildTimetable } from '@kulkutie/simulator';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { LiveBoard } from './live-board';

const NOON = Date.parse('2026-03-02T12:00:00Z');
const MINUTE = 60_000;

it('tells of a call when the period reaches it, and again when it has moved past', async () => {
  const settings = readSettings({ KULKUTIE_DATA: tempFolder() });
  const log = await openEventLog(logUrlOf(settings));
  const data = buildTimetable({
    trainNumber: '1',
    departsAt: NOON,
    stops: [{ station: 'HKI' }, { station: 'PSL' }],
  });
  const meta = { time: new Date(NOON).toISOString() };
  await log.append([
    { events: [seal('train', undefined, { id: eventId(1), type: 'kulkutie.timetable.v1', data, meta })] },
  ]);
  const models = await openReadModels(settings, log);
  try {
    const board = new LiveBoard('HKI', {});
    const toldAt = (minutes) => {
      const told = [];
      board.screens.add((messages) => told.push(...messages.map(({ json }) => JSON.parse(json))));
      board.refresh(models.view(), NOON + minutes * MINUTE);
      return told.map(({ trainNumber, removed }) => `${trainNumber} ${removed ? 'leaves' : 'comes'}`).join();
    };
    expect([-166, -164, 15, 16, 17].map(toldAt)).toEqual(['', '1 comes', '', '1 leaves', '']);
  } finally {
    models.close();
    await log.close();
    removeFolder(settings.data);
  }
});
