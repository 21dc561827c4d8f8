import { line, RING, route, timetable } from './examples.fixture';
import { given } from './given.fixture';

const toTrack5 = route('T', '10:01', 'PSL 5');
const cancel5 = route('C', '10:02', 'PSL 5');
const ring = timetable(RING);

describe('case 15: a newer timetable version', () => {
  it('gives no message', () => {
    given(line(), toTrack5)
      .when(line('PSL 10:05/10:06 6', { version: 2 }))
      .givesNothing();
  });

  it('shows the new plan on a row with no change', () => {
    given(line(), route('T', '10:00', 'PSL 4'), line('PSL 10:05/10:06 6', { version: 2 }))
      .when(route('T', '10:01', 'PSL 6'))
      .givesNothing('already-shown');
    given(line(), line('PSL 10:05/10:06 6', { version: 2 }))
      .when(route('T', '10:01', 'PSL 4'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 6>4');
  });

  it('keeps the shown track on a row with a change', () => {
    given(line(), toTrack5, line('PSL 10:05/10:06 6', { version: 2 }))
      .when(route('T', '10:02', 'PSL 6'))
      .gives({ change: 'RESTORED', plannedTrack: '6', previousTrack: '5', track: '6' });
  });

  it('keeps it after a withdrawal', () => {
    given(line(), toTrack5, cancel5, line('PSL 10:05/10:06 6', { version: 2 }))
      .when(route('T', '10:03', 'PSL 5'))
      .gives('CONFIRMED PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('keeps it when the plan passes through it', () => {
    given(
      line(),
      toTrack5,
      line('PSL 10:05/10:06 5', { version: 2 }),
      line('PSL 10:05/10:06 6', { version: 3 }),
    )
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('shows the new plan once a change has been restored', () => {
    given(line(), toTrack5, route('T', '10:02', 'PSL 4'), line('PSL 10:05/10:06 6', { version: 2 }))
      .when(route('T', '10:03', 'PSL 6'))
      .givesNothing('already-shown');
  });

  it('ignores an older version', () => {
    given(line('PSL 10:05/10:06 6', { version: 2 }), line())
      .when(route('T', '10:01', 'PSL 6'))
      .givesNothing('already-shown');
  });

  it('takes the later of two equal versions', () => {
    given(line(), line('PSL 10:05/10:06 6'))
      .when(route('T', '10:01', 'PSL 6'))
      .givesNothing('already-shown');
  });

  it('keeps a change through a cancellation that is taken back', () => {
    given(line(), toTrack5, line(undefined, { version: 2, cancelled: true }), line(undefined, { version: 3 }))
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });
});

describe('a version that adds, moves or drops stops', () => {
  it('keeps a change when stops are added before it', () => {
    given(
      line(),
      toTrack5,
      timetable(['ILR 09:40 -', 'HKI 09:50/10:00 8', 'PSL 10:05 4', 'LH 11:00 3'], { version: 2 }),
    )
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('keeps a change when its stop moves by hours', () => {
    given(line(), toTrack5, timetable(['HKI 13:00 8', 'PSL 13:05 4', 'LH 14:00 3'], { version: 2 }))
      .when(route('T', '13:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('keeps a change with its visit when a ring moves by one visit', () => {
    given(
      ring,
      route('T', '10:52', 'PSL 8'),
      timetable(['HKI 10:50 1', 'PSL 10:55 2', 'LEN 11:20 1', 'PSL 11:45 9', 'HKI 11:50 18'], { version: 2 }),
    )
      .when(route('T', '10:53', 'PSL 2'), route('T', '11:42', 'PSL 8'))
      .givesNothing('already-shown', 'already-shown');
  });

  it('keeps a change on the second visit when the first is dropped', () => {
    given(ring, route('T', '10:52', 'PSL 8'), timetable(RING.slice(2), { version: 2 }))
      .when(route('T', '10:53', 'PSL 8'))
      .givesNothing('already-shown');
  });

  it('does not hand the change of a dropped visit to the other', () => {
    given(ring, route('T', '10:02', 'PSL 3'), timetable(RING.slice(2), { version: 2 }))
      .when(route('T', '10:53', 'PSL 9'))
      .givesNothing('already-shown');
  });

  it('keeps a change on its visit when an earlier one is added', () => {
    given(
      timetable(RING.slice(2)),
      route('T', '10:01', 'LEN 1'),
      route('T', '10:02', 'PSL 8'),
      timetable(RING, { version: 2 }),
    )
      .when(route('T', '10:03', 'PSL 3'), route('T', '10:53', 'PSL 8'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });
});
