import { authorOf, faultsAgainst, senderNameOf } from './override';

const ROWS = ['HKI DEPARTURE', 'PSL ARRIVAL', 'PSL DEPARTURE', 'TKL ARRIVAL'];
const [left, cancelled] = [{ actualTime: '2026-03-02T10:00:00.000Z' }, { cancelled: true }];

it.each([
  ['has left', 'SET', { 2: left }, ['CALL_OVER']],
  ['is at a later station', 'HIDE', { 3: left }, ['CALL_OVER']],
  ['stands at the platform', 'SET', { 1: left }, []],
  ['does not come', 'SET', { 1: cancelled, 2: cancelled }, ['CALL_CANCELLED']],
  ['is cut short there', 'SET', { 2: cancelled, 3: cancelled }, []],
  ['has arrived where it is cut short', 'SET', { 1: left, 2: cancelled, 3: cancelled }, ['CALL_OVER']],
  ['does not come', 'RELEASE', { 1: cancelled, 2: cancelled }, []],
])('where the train %s, %s with %j gets %j', (_, action, edits, codes) => {
  const timeTableRows = ROWS.map((row, index) => {
    const [stationShortCode, type] = row.split(' ');
    return { stationShortCode, type, scheduledTime: `T${index}`, commercialStop: true, ...edits[index] };
  });
  const timetable = { trainType: 'IC', trainCategory: 'Long-distance', timeTableRows };
  for (const scheduledTime of [undefined, 'T1', 'T2']) {
    const override = { trainNumber: '27', stationCode: 'PSL', action, scheduledTime };
    expect(faultsAgainst(override, timetable).map(({ code }) => code)).toEqual(codes);
  }
});

it("keeps an author's own spelling of their name, and nobody else's name", () => {
  expect(senderNameOf('Päivi Öhman')).toBe('Paivi-Ohman');
  expect(authorOf({ author: 'Päivi Öhman' }, 'Paivi-Ohman')).toBe('Päivi Öhman');
  expect(authorOf({ author: 'Päivi' }, 'maija')).toBe('maija');
  expect(authorOf({ author: 'Pàivi sso ba7816bf' }, 'Paivi-sso-ba7816bf')).toBe('Paivi-sso-ba7816bf');
});
