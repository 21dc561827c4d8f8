import { line, route, timetable } from '@kulkutie/test-trains';
import { given } from './given.fixture';

describe('case 7: the route ends on, or runs through, the track', () => {
  it('sets arrival and departure when both are planned on one track', () => {
    given(line('PSL 10:05/10:06 4/004'))
      .when(route('T', '10:01', 'E1 > PSL 5 > P9'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('sets the arrival alone when they are planned apart', () => {
    given(line('PSL 10:05/10:06 4/6'))
      .when(route('T', '10:01', 'PSL 5'))
      .gives('CHANGED PSL 10:05 ARRIVAL 4>5');
  });

  it('sets the departure at the origin', () => {
    given(line())
      .when(route('T', '09:40', 'HKI 9'))
      .gives('CHANGED HKI 10:00 DEPARTURE 8>9');
  });

  it('sets the departure where a partly cancelled train starts', () => {
    given(timetable(['HKI 10:00 8 cancelled', 'PSL 10:05/10:06 4/6 arrival-cancelled', 'LH 11:00 3']))
      .when(route('T', '10:01', 'PSL 5'))
      .gives('CHANGED PSL 10:06 DEPARTURE 6>5');
  });

  it('sets the arrival at the terminus', () => {
    given(line())
      .when(route('T', '10:57', 'LH 1'))
      .gives('CHANGED LH 11:00 ARRIVAL 3>1');
  });

  it('takes a lone section as the end', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 5', { routeStart: undefined }))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });
});

describe('case 8: the route starts from the track', () => {
  it('sets the departure only', () => {
    given(line())
      .when(route('T', '10:05', 'PSL 5 > P9'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>5');
  });

  it('lets no later route set the arrival', () => {
    given(line(), route('T', '10:05', 'PSL 4 > P9'))
      .when(route('T', '10:06', 'PSL 5'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>5');
  });

  it('lets the route in that it overtook set the arrival', () => {
    given(line(), route('T', '10:05', 'PSL 5 > P9'))
      .when(route('T', '10:02', 'PSL 5'))
      .gives('CHANGED PSL 10:05 ARRIVAL 4>5');
  });

  it('puts earlier calls behind the train from when it was first set', () => {
    given(line(), route('T', '10:15', 'TKL 2 > P9'), route('T', '10:35', 'TKL 2 > P8'))
      .when(route('T', '10:40', 'PSL 5'))
      .givesNothing('row-over');
  });

  it('leaves a later route nothing to set when the rows are planned apart', () => {
    given(line('PSL 10:05/10:06 4/6'), route('T', '10:05', 'PSL 6 > P9'))
      .when(route('T', '10:06', 'PSL 5'))
      .givesNothing('arrival-closed');
  });

  it('sets nothing at the terminus', () => {
    given(line())
      .when(route('T', '11:05', 'LH 1 > P9'))
      .givesNothing('no-departure');
  });
});

describe('case 9: several tracks of one station', () => {
  it('lets the end win', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 1 > PSL 2 > PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>3');
  });

  it('then the start', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 1 > PSL 2 > P9'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>1');
  });

  it('then the last section between', () => {
    given(line())
      .when(route('T', '10:01', 'E1 > PSL 1 > PSL 2 > P9'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>2');
  });
});

describe('case 10: several stations', () => {
  it('judges each on its own, in route order', () => {
    given(line())
      .when(route('T', '09:59', 'HKI 9 > PSL 5 > ML 2 > XXX 1 > TKL 1'))
      .gives(
        'CHANGED HKI 10:00 DEPARTURE 8>9',
        'CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5',
        'CHANGED TKL 10:15 ARRIVAL+DEPARTURE 2>1',
      );
  });

  it('withdraws each', () => {
    given(line(), route('T', '09:58', 'HKI 9 > PSL 5'))
      .when(route('C', '09:59', 'HKI 9 > PSL 5'))
      .gives('WITHDRAWN HKI 10:00 DEPARTURE 9>9', 'WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });
});
