import { at, line, RING, route, timetable } from '@kulkutie/test-trains';
import { Railway, type Sent } from './given.fixture';
import { boardCalls, headingOf, isLate } from './index';

function board(from: string, ...messages: Sent[]) {
  const railway = new Railway();
  railway.take(...messages);
  return boardCalls(railway.view(), { from: at(from), to: at('24:00') });
}
const headings = (train: Sent) =>
  board('00:00', train).map((call) => {
    const [from, to] = (['arrival', 'departure'] as const).map((side) => call[side] && headingOf(call, side));
    return `${from ?? ''}>${call.stationCode}>${to ?? ''}`;
  });
const stations = (from: string, train: Sent) => board(from, train).map((call) => call.stationCode);

describe('where a train goes', () => {
  it('is where it now ends on a row that runs, and where it was to end on one that is cancelled', () => {
    const stops = [
      'HKI 10:00 8 cancelled',
      'PSL 10:05 4 arrival-cancelled',
      'TKL 10:15 2 departure-cancelled',
    ];
    expect(headings(timetable([...stops, 'KE 10:25 1 cancelled', 'LH 11:00 3 cancelled']))).toEqual([
      '>HKI>LH',
      'HKI>PSL>TKL',
      'PSL>TKL>LH',
      'HKI>KE>LH',
      'HKI>LH>',
    ]);
  });

  it.each([false, true])('is the airport until a ring train has been there (cancelled: %s)', (cancelled) => {
    expect(headings(timetable(RING, { cancelled }))).toEqual([
      '>HKI>LEN',
      'HKI>PSL>LEN',
      'HKI>LEN>HKI',
      'LEN>PSL>HKI',
      'LEN>HKI>',
    ]);
  });

  it('is not the airport for a ring train that is cut short before it', () => {
    const cut = timetable(RING.map((stop, index) => (index > 1 ? `${stop} cancelled` : stop)));
    expect(headings(cut).slice(0, 2)).toEqual(['>HKI>PSL', 'HKI>PSL>LEN']);
  });
});

describe('an unknown delay', () => {
  const held = (train = line('PSL 10:05/10:06 4 estimate=10:09')) => ({
    ...train,
    timeTableRows: train.timeTableRows.map((row, index) => ({ ...row, unknownDelay: index === 1 })),
  });

  it('marks its row and those after it, and wins over an estimate', () => {
    const rows = board('00:00', held()).map(({ arrival, departure = arrival }) => departure!);
    expect(rows.map(isLate)).toEqual([false, true, true, true]);
    expect(rows[1]).toMatchObject({ delayUnknown: true, timeSource: 'SCHEDULE' });
  });

  it('keeps them on the board for 6 hours', () => {
    expect(stations('16:06', held())).toEqual(['PSL', 'TKL', 'LH']);
    expect(stations('16:07', held())).toEqual(['TKL', 'LH']);
  });

  it('ends when the train has been there, or is cancelled', () => {
    expect(stations('12:00', held(line('PSL 10:05/10:06 4 actual=10:30')))).toEqual([]);
    expect(stations('12:00', { ...held(), cancelled: true })).toEqual([]);
  });
});

it('keeps a train that stands at the platform for half an hour', () => {
  const standing = line('PSL 10:05/10:06 4 arrived=10:05');
  expect(stations('10:36', standing)).toEqual(['PSL', 'LH']);
  expect(stations('10:37', standing)).toEqual(['LH']);
});

it('keeps a late train that is cancelled until it was expected', () => {
  expect(stations('10:50', line('PSL 10:05 4 estimate=10:50', { cancelled: true }))).toEqual(['PSL', 'LH']);
});

it('leaves out a deleted train', () => {
  expect(stations('00:00', line(undefined, { deleted: true, cancelled: true }))).toEqual([]);
});

it('counts a train as late from a whole minute', () => {
  const late = (clock: string) => isLate({ scheduledTime: at('10:00:30'), expectedTime: at(clock) });
  expect([late('10:01:29'), late('10:01:30')]).toEqual([false, true]);
});

it('lists every track that a row has been shown on', () => {
  const routes = [route('T', '10:01', 'PSL 5'), route('T', '10:02', 'PSL 3'), route('C', '10:03', 'PSL 3')];
  expect(board('10:05', line(), ...routes)[0]!.departure).toMatchObject({
    shownTrack: '3',
    formerTracks: ['4', '5'],
  });
});
