import { explain } from './index';
import type { RouteSet, Station, Timetable } from '@kulkutie/kinds';
import { line, route } from '@kulkutie/test-trains';
import { Railway } from './given.fixture';

const PASILA: Station = {
  stationShortCode: 'PSL',
  stationName: 'Pasila asema',
  stationNames: { sv: 'Böle' },
};

function textsOf(timetable: Timetable, routes: RouteSet[], stations: Station[] = []) {
  const { changes } = new Railway().take(...stations, timetable, ...routes);
  return changes.map(({ text }) => text);
}

describe('the texts of a track change', () => {
  it('tell each kind of change in three languages, with names from the register', () => {
    const routes = [
      route('T', '10:01', 'PSL 5'),
      route('C', '10:02', 'PSL 5'),
      route('T', '10:03', 'PSL 5'),
      route('T', '10:05', 'PSL 4 > P9'),
    ];
    expect(textsOf(line(undefined, { trainType: 'IC' }), routes, [PASILA])).toEqual([
      {
        fi: 'Pasila: raidemuutos. Juna IC 7 pysähtyy raiteella 5 (aiemmin raide 4).',
        sv: 'Böle: spårändring. Tåg IC 7 stannar på spår 5 i stället för spår 4.',
        en: 'Pasila: track change. Train IC 7 stops at track 5 instead of track 4.',
      },
      {
        fi: 'Pasila: junan IC 7 raide 5 voi vielä muuttua. Seuraa näyttöjä.',
        sv: 'Böle: spår 5 för tåg IC 7 kan ännu ändras. Följ skärmarna.',
        en: 'Pasila: track 5 for train IC 7 may still change. Please watch the screens.',
      },
      {
        fi: 'Pasila: raide on vahvistettu. Juna IC 7 pysähtyy raiteella 5.',
        sv: 'Böle: spåret är bekräftat. Tåg IC 7 stannar på spår 5.',
        en: 'Pasila: the track is confirmed. Train IC 7 stops at track 5.',
      },
      {
        fi: 'Pasila: raidemuutos on peruttu. Juna IC 7 lähtee raiteelta 4 (aiemmin raide 5).',
        sv: 'Böle: spårändringen gäller inte längre. Tåg IC 7 avgår från spår 4 i stället för spår 5.',
        en: 'Pasila: the track change is cancelled. Train IC 7 departs from track 4 instead of track 5.',
      },
    ]);
  });

  it('use the code of an unknown station and the letter of a commuter line, and name no track that was never shown', () => {
    const timetable = line('PSL 10:05/10:06 -/6', { trainType: 'HL', commuterLineID: 'Z' });
    expect(textsOf(timetable, [route('T', '10:01', 'PSL 5')])).toEqual([
      {
        fi: 'PSL: raidemuutos. Juna Z 7 saapuu raiteelle 5.',
        sv: 'PSL: spårändring. Tåg Z 7 ankommer till spår 5.',
        en: 'PSL: track change. Train Z 7 arrives at track 5.',
      },
    ]);
  });
});

it('explains each station of a judgement', () => {
  const { judgements } = new Railway().take(line(), route('T', '09:59', 'HKI 8 > PSL 5 > ML 2'));
  expect(judgements[0]!.stations.map(explain)).toEqual([
    'Track 8 is already shown.',
    'The route gives track 5, and track 4 was shown.',
    'The train does not stop for passengers at ML.',
  ]);
});
