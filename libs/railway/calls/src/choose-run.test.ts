import { DAY, line, route, timetable, UNDATED } from '@kulkutie/test-trains';
import { given } from './given.fixture';

const tonight = timetable(['HKI 20:00 8', 'TPE 23:30 1', 'OL 29:00 2']);
const tomorrowNight = timetable(['HKI 44:00 8', 'TPE 47:30 1', 'OL 53:00 2'], {
  departureDate: '2025-02-11',
});

describe('case 12: no DepartureDate', () => {
  it('finds the run', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 5', UNDATED))
      .gives({ change: 'CHANGED', departureDate: DAY });
  });

  it('takes the run of the day before after midnight', () => {
    given(tomorrowNight, tonight)
      .when(route('T', '28:55', 'OL 3', UNDATED))
      .gives({ stationCode: 'OL', departureDate: DAY });
  });

  it('goes by the call, not by the start of the run', () => {
    given(tonight, tomorrowNight)
      .when(route('T', '36:00', 'OL 3', UNDATED), route('T', '36:00', 'HKI 9', UNDATED))
      .gives({ stationCode: 'OL', departureDate: DAY }, { stationCode: 'HKI', departureDate: '2025-02-11' });
  });

  it('reaches 12 hours and no further', () => {
    given(line())
      .when(route('T', '23:00', 'LH 1', UNDATED))
      .gives('CHANGED LH 11:00 ARRIVAL 3>1');
    given(line())
      .when(route('T', '23:00:01', 'LH 1', UNDATED))
      .givesNothing('no-timetable');
  });

  it('reaches no further for a night train that is still on its way', () => {
    given(timetable(['HKI 17:00 8', 'KLI 31:00 1']))
      .when(route('T', '30:00', 'HKI 9', UNDATED))
      .givesNothing('no-timetable');
  });

  it('shares the state of the dated routes', () => {
    given(line(), route('T', '10:01', 'PSL 5'))
      .when(route('T', '10:02', 'PSL 5', UNDATED))
      .givesNothing('already-shown');
  });

  it('does not pass a cancelled run over for another', () => {
    given({ ...tonight, cancelled: true }, tomorrowNight)
      .when(route('T', '23:25', 'TPE 3', UNDATED))
      .givesNothing('train-cancelled');
  });

  it('does not wait when the running train has no such call', () => {
    given(line())
      .when(route('T', '10:30', 'TPE 1', UNDATED))
      .givesNothing('not-on-timetable');
  });

  it('waits for its own run though the one before is known', () => {
    given(tonight, route('T', '47:25', 'TPE 3', UNDATED))
      .when(tomorrowNight)
      .gives({ stationCode: 'TPE', departureDate: '2025-02-11' });
  });
});

describe('case 12: the calendar day for a date', () => {
  const calendarDay = { departureDate: '2025-02-11' };
  const threeHoursLate = route('T', '23:00', 'HKI 8 > P1');

  it('allows for the lateness that routes show', () => {
    given(tonight, tomorrowNight, threeHoursLate)
      .when(route('T', '26:28', 'TPE 3', calendarDay))
      .gives({ stationCode: 'TPE', departureDate: DAY });
  });

  it('finds the run at a stop that is added later', () => {
    given(tonight, tomorrowNight, route('T', '25:00', 'SK 3', calendarDay))
      .when(timetable(['HKI 20:00 8', 'TPE 23:30 1', 'SK 25:05 1', 'OL 29:00 2'], { version: 2 }))
      .gives({ stationCode: 'SK', departureDate: DAY });
  });
});
