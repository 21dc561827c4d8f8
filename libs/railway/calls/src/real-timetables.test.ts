import { readFileSync } from 'node:fs';
import { checkTimetable, type Timetable } from '@kulkutie/kinds';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { route } from '@kulkutie/test-trains';
import { given, Railway } from './given.fixture';

const FILES = ['ic1-2020-07-15', 'ic5-2025-02-10', 'u8462-2020-08-22', 'u8462-2020-08-22-cancelled'];
const pathOf = (name: string): string => `timetables/${name}.json`;

function real(name: string): Timetable {
  const [raw] = [JSON.parse(readFileSync(sharedData(pathOf(name)), 'utf8'))].flat();
  const checked = checkTimetable(raw, new Map());
  if (!checked.ok) throw new Error(JSON.stringify(checked.errors));
  // The files were saved after the trains had run. These tests run them again.
  const timeTableRows = checked.value.timeTableRows.map(({ actualTime, liveEstimateTime, ...row }) => row);
  return { ...checked.value, timeTableRows };
}

/** Simulated: no recorded route sets are public. */
const routeFor = ({ trainNumber, departureDate }: Timetable, timeStamp: string, path: string) =>
  route('T', '0', path, { trainNumber, departureDate, timeStamp });

withSharedData(describe, ...FILES.map(pathOf))('real timetables', () => {
  it('takes IC 1 to Pasila track 5', () => {
    const ic1 = real('ic1-2020-07-15');
    given(ic1)
      .when(routeFor(ic1, '2020-07-15T03:53:10.000Z', 'PSL 5'))
      .gives('CHANGED PSL 03:57 ARRIVAL+DEPARTURE 4>5');
  });

  it('says nothing of LÄ, where IC 1 stops but not for passengers', () => {
    const ic1 = real('ic1-2020-07-15');
    given(ic1)
      .when(routeFor(ic1, '2020-07-15T05:00:00.000Z', 'LÄ 9'))
      .givesNothing('not-a-commercial-stop');
  });

  it('takes the later of a running and a cancelled timetable with one version', () => {
    const [running, cancelled] = [real('u8462-2020-08-22'), real('u8462-2020-08-22-cancelled')];
    const toTolsa = routeFor(running, '2020-08-22T09:37:00.000Z', 'TOL 1');
    given(running, cancelled).when(toTolsa).givesNothing('train-cancelled');
    given(cancelled, running).when(toTolsa).gives('CHANGED TOL 09:38 ARRIVAL+DEPARTURE 2>1');
  });

  it.each(FILES.slice(0, 3))(
    'changes exactly the commercial rows of %s when a late, undated train takes track 99',
    (name) => {
      const timetable = real(name);
      const routes = timetable.timeTableRows.map(({ stationShortCode, type, scheduledTime }) => {
        const path = type === 'ARRIVAL' ? `${stationShortCode} 99` : `${stationShortCode} 99 > P1`;
        const late = new Date(Date.parse(scheduledTime) + 45 * 60_000).toISOString();
        return { ...routeFor(timetable, late, path), departureDate: undefined };
      });
      const { changes } = new Railway().take(timetable, ...routes);
      expect(
        changes.flatMap(({ stationCode, appliesTo }) => appliesTo.map((type) => `${stationCode} ${type}`)),
      ).toEqual(
        timetable.timeTableRows
          .filter((row) => row.commercialStop)
          .map((row) => `${row.stationShortCode} ${row.type}`),
      );
    },
  );
});
