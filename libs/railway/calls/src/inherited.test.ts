import type { Timetable } from '@kulkutie/kinds';
import { at, DAY, line, RING, route, timetable } from '@kulkutie/test-trains';
import { inShort, Railway, versionIn } from './given.fixture';

const BOTH = ['ARRIVAL', 'DEPARTURE'];

/** A judgement at Pasila, as version 0.1.0 logged it. */
function judged(routeType: string, clock: string, track: string, change?: string, call: object = {}) {
  const station = { stationCode: 'PSL', track, role: 'end', outcome: change ?? 'NOTHING', rows: BOTH };
  return {
    trainNumber: '7',
    departureDate: DAY,
    routeType,
    routeSetAt: at(clock),
    routeEnd: `PSL/#${track}`,
    timetableVersion: 1,
    stations: [
      {
        ...station,
        call: { id: 0, scheduledTime: at('10:05'), ...call },
        changes: change && [{ change, appliesTo: BOTH }],
      },
    ],
  };
}

function after(history: (Timetable | ReturnType<typeof judged>)[], ...messages: Parameters<Railway['take']>) {
  const railway = new Railway();
  for (const data of history)
    railway.add(DAY, 'timeTableRows' in data ? { version: versionIn(data) } : { judgement: data });
  return railway.take(...messages).changes.map(inShort);
}

const changed = judged('T', '10:01', '5', 'CHANGED');
const moved = (version: number, track: string) => line(`PSL 10:05/10:06 ${track}`, { version });

describe('a run that version 0.1.0 judged', () => {
  it('goes on from its announced track, and from the route behind it', () => {
    expect(
      after([line(), changed], route('T', '10:02', 'PSL 5'), moved(2, '5'), route('C', '10:03', 'PSL 5')),
    ).toEqual(['WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5']);
  });

  it('confirms what it withdrew', () => {
    expect(
      after([line(), changed, judged('C', '10:02', '5', 'WITHDRAWN')], route('T', '10:03', 'PSL 5')),
    ).toEqual(['CONFIRMED PSL 10:05 ARRIVAL+DEPARTURE 5>5']);
  });

  it('announces no move of the timetable that it showed in silence, and no route that it left behind', () => {
    const history = [line(), judged('T', '10:01', '4'), moved(2, '6')];
    expect(after(history, line('PSL 10:07/10:08 6', { version: 3 }), route('T', '10:02', 'PSL 6'))).toEqual(
      [],
    );
    expect(after(history, moved(3, '7'))).toEqual(['CHANGED PSL 10:05 ARRIVAL+DEPARTURE 6>7']);
  });

  it('keeps a change with its visit of a ring', () => {
    const second = { scheduledTime: at('10:55'), visit: { number: 2, of: 2, previous: at('10:05') } };
    const history = [timetable(RING), judged('T', '10:52', '8', 'CHANGED', second)];
    expect(after(history, route('T', '10:53', 'PSL 9'))).toEqual([
      'RESTORED PSL 10:55 ARRIVAL+DEPARTURE 8>9',
    ]);
  });

  it('is not locked by a TimeStamp from the future', () => {
    expect(after([line(), judged('T', '99999:00', '5', 'CHANGED')], route('T', '10:02', 'PSL 6'))).toEqual([
      'CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>6',
    ]);
  });
});
