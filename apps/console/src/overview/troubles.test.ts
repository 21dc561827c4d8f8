import { healthOf } from './service-health';
import { troublesOf } from './troubles';

it('calls a CTC system quiet only while it could be heard', () => {
  const overview = {
    clientSystems: [{ name: 'ESKO', lastAt: '2026-03-02T12:00:00Z' }],
    destinations: [
      { name: 'all', skipped: 0 },
      { name: 'miku', skipped: 2 },
    ],
  };
  const skipped = '2 events skipped for miku';
  expect(troublesOf(overview, Date.parse('2026-03-02T12:10:00Z'))).toEqual([skipped]);
  expect(troublesOf(overview, Date.parse('2026-03-02T12:11:00Z'))).toEqual([
    'Quiet CTC systems: ESKO',
    skipped,
  ]);
  expect(troublesOf(overview, undefined)).toEqual([skipped]);
});

it('calls a service down only if it should run', () => {
  const readings = [{ time: '2026-03-02T12:00:00Z', reports: [] }];
  expect(healthOf('miku', readings, true).state).toBe('down');
  expect(healthOf('miku', readings, false)).toMatchObject({ state: 'left out', remarks: [] });
});
