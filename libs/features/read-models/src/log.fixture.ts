import { eventId } from '@kulkutie/contracts';
import { openEventLog, refOf, seal } from '@kulkutie/event-log';
import { logUrlOf, readSettings } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';

export const DATE = '2026-03-02';
export const NOON = Date.parse(`${DATE}T12:00:00Z`);
export const MINUTE = 60_000;

export const route = (more = {}) => ({
  ...buildRouteSet({ at: NOON, trainNumber: '1', departureDate: DATE, station: 'PSL', track: '5' }),
  ...more,
});

export const timetable = (track = '4', more = {}) => ({
  ...buildTimetable({
    trainNumber: '1',
    departsAt: NOON,
    stops: ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track })),
  }),
  ...more,
});

/**
 * A real SQLite log in a data folder. Each event is received a second after the one before.
 * It reads as recorded at once, or at the `recordedAt` that a test puts in its meta.
 */
export async function startLog() {
  const settings = readSettings({ KULKUTIE_DATA: tempFolder() });
  const log = await openEventLog(logUrlOf(settings));
  const readAll = log.readAll.bind(log);
  log.readAll = async function* (after) {
    for await (const batch of readAll(after)) {
      yield batch.map((event) => {
        const { time, recordedAt = time } = JSON.parse(event.meta);
        return { ...event, recordedAt: Date.parse(recordedAt) };
      });
    }
  };
  let count = 0;
  const heads = new Map();
  const sealed = (type, data, meta = {}, stream?, original?) => {
    const id = eventId(settings.data, ++count);
    const time = new Date(NOON + count * 1000).toISOString();
    const event = seal(
      stream ?? `s-${id}`,
      heads.get(stream),
      {
        id,
        type: `kulkutie.${type}.v1`,
        data,
        meta: { time, ...meta },
      },
      { original },
    );
    if (stream) heads.set(stream, event);
    return event;
  };
  const add = async (type, data, meta = {}, stream?, original?) => {
    const event = sealed(type, data, meta, stream, original);
    await log.append([{ events: [event] }]);
    return { ...refOf(event), at: NOON + count * 1000 };
  };
  return {
    settings,
    log,
    add,
    receive(type, data, msgId?) {
      const bytes = Buffer.from(JSON.stringify(data));
      return add(
        type,
        data,
        { origin: { sender: 'esko', receipt: {}, msgId, format: 'json' } },
        undefined,
        bytes,
      );
    },
    addMany: (times, type, data) =>
      log.append(Array.from({ length: times }, () => ({ events: [sealed(type, data)] }))),
    async stop() {
      await log.close();
      removeFolder(settings.data);
    },
  };
}
