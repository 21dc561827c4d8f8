import { eventId, packSends } from '@kulkutie/contracts';
import { openEventLog, refOf, seal } from '@kulkutie/event-log';
import { definitionOf } from '@kulkutie/kinds';
import { openReadModels } from '@kulkutie/read-models';
import { logUrlOf, readSettings } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { reportOf } from './report';
import { reportAsCsv } from './report-csv';
import { reportAsText } from './report-text';

const NOON = Date.parse('2026-03-02T12:00Z');
const at = (seconds) => NOON + seconds * 1000;
const iso = (seconds) => new Date(at(seconds)).toISOString();
const HOUR = { from: at(0), to: at(3600) };
const settings = readSettings({ KULKUTIE_DATA: tempFolder() });
let log, models, report;

const RELEASE = { trainNumber: '1', departureDate: '2026-03-02', stationCode: 'PSL', action: 'RELEASE' };

beforeAll(async () => {
  const events = [];
  const add = (seconds, type, data, sender?) => {
    const id = eventId(events.length);
    const meta = { time: iso(seconds), causedBy: data.causedBy, origin: sender && { sender } };
    const event = seal(id, undefined, { id, type: `kulkutie.${type}.v1`, data, meta });
    events.push({ ...event, imported: true, recordedAt: at(seconds) });
    return event;
  };
  const send = (seconds, sends, skipped?) => {
    const [first, last] = [refOf(sends[0][0]), refOf(sends.at(-1)[0])];
    const range = { destination: 'all', first, last, count: sends.length, skipped };
    const packed = packSends([
      { range, sends: sends.map(([{ id }, sent]) => ({ id, rule: 0, at: sent && at(sent) })) },
    ]);
    add(seconds, 'deliveries', { through: last, rulesVersion: 1, sequences: {}, ...packed });
  };
  const change = (seconds, trainNumber, more = {}) =>
    add(seconds, 'trackchange', {
      ...(definitionOf('trackchange').example as object),
      trainNumber,
      scheduledTime: iso(360),
      ...more,
    });
  const route = buildRouteSet({ at: NOON, trainNumber: '9', station: 'PSL', track: '5' });

  for (const [trainNumber, left] of [['1', 400], ['2', 390], ['3'], ['4', 400]]) {
    const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
    const timetable = buildTimetable({ trainNumber, departsAt: NOON, stops });
    timetable.timeTableRows[2].actualTime = left && iso(left);
    add(-100, 'timetable', timetable, 'liike');
  }
  const before = add(-1, 'routeset', route, 'esko');
  // More than a page, all in one millisecond.
  for (let n = 0; n < 2001; n++) add(0, 'routeset', route, 'esko');
  for (const sender of ['esko', '=1+1']) add(5, 'rejected', { sender, errors: [] }, sender);
  const many = {
    code: 'MANY_REJECTED',
    field: '',
    message: 'is one of many rejections in a payload of 1503; this',
  };
  add(6, 'routeset', route, 'mipro');
  add(6, 'rejected', { sender: 'mipro', kind: 'routeset', index: 1, errors: [many] }, 'mipro');
  for (let n = 0; n < 2; n++) add(6, 'routeset', route, 'mipro');
  send(201, [
    [before, 1],
    [change(10, '1'), 11],
    [change(198, '1', { source: 'TIMETABLE', causedBy: add(198, 'override', RELEASE).id }), 200],
  ]);
  change(202, '3', { source: 'TIMETABLE' });
  change(203, '1', { change: 'WITHDRAWN', stationCode: 'TKL' });
  send(205, [[change(204, '4')]], 'stream-was-lost');
  const late = change(300, '2');
  const after = add(3600, 'routeset', route, 'esko');
  send(4001, [
    [late, 4000],
    [after, 4000],
  ]);

  log = await openEventLog(logUrlOf(settings));
  await log.append(events.map((event) => ({ events: [event] })));
  models = await openReadModels(settings, log);
  report = await reportOf(models.view(), log, HOUR);
});
afterAll(async () => {
  models.close();
  await log.close();
  removeFolder(settings.data);
});

it('counts track changes by station and cause', () => {
  expect(report.trackChanges).toMatchObject({
    total: 6,
    stations: [
      { stationCode: 'PSL', total: 5, byCause: { ROUTE: 3, TIMETABLE: 1, OPERATOR: 1 } },
      { stationCode: 'TKL', total: 1, byChange: { CHANGED: 0, WITHDRAWN: 1 } },
    ],
  });
});

it("measures the warning from the sending of a departure's last move to the actual time", () => {
  expect(report.warning).toMatchObject({
    departures: 2,
    noActualTime: 1,
    notSent: 1,
    seconds: { min: -3610, max: 200 },
  });
  expect(report.warning.bands.map(({ count }) => count)).toEqual([1, 0, 0, 1, 0, 0]);
});

it('gives rejection rates of what was received in the period', () => {
  expect(report.senders).toEqual([
    { sender: '=1+1', accepted: 0, rejected: 1, rejectionRate: 1 },
    { sender: 'esko', accepted: 2001, rejected: 1, rejectionRate: 1 / 2002 },
    { sender: 'mipro', accepted: 3, rejected: 1500, rejectionRate: 1500 / 1503 },
  ]);
});

it("times the period's deliveries, also those made after it, but not after asOf", async () => {
  expect(report.deliveries).toMatchObject([
    { destination: 'all', sent: 3, skipped: 1, milliseconds: { min: 1000, median: 2000, p99: 3_700_000 } },
  ]);
  expect((await reportOf(models.view(at(3700)), log, HOUR)).deliveries).toMatchObject([{ sent: 2 }]);
});

it('keeps a name from being a formula, and a negative number a number', () => {
  const csv = reportAsCsv(report);
  expect(csv).toContain(`"senders","'=1+1","rejected","1"\r\n`);
  expect(csv).toContain('"seconds_min","-3610"');
});

it('says so where a period has nothing, and refuses one that is backwards', async () => {
  expect(reportAsText(report)).toMatch(/^esko +2001 +1 +0\.05 %$/m);
  const empty = reportAsText(await reportOf(models.view(), log, { to: at(-200) }));
  expect(empty.match(/^none$/gm)).toHaveLength(4);
  await expect(reportOf(models.view(), log, { from: 2, to: 1 })).rejects.toThrow('ends before it starts');
});
