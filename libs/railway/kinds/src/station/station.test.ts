import { checkStation } from './station';

it('takes names by language, and gives the same again from its own output', () => {
  const value = {
    stationShortCode: 'KÄP',
    stationName: 'Käpylä',
    stationNames: { fi: 'Käpylä', sv: 'Kottby' },
    stationUICCode: 977,
    countryCode: 'FI',
  };
  const checked = checkStation({
    stationShortCode: 'käp',
    stationName: { sv: 'Kottby', fi: 'Käpylä', en: '' },
    stationUICCode: '977',
    countryCode: 'fi',
  });
  expect(checked).toEqual({ ok: true, value, warnings: [] });
  expect(JSON.stringify(checkStation(value))).toBe(JSON.stringify(checked));
});

it('lists every fault', () => {
  expect(checkStation({ stationName: { fi: [] }, latitude: 6_670_000 })).toMatchObject({
    errors: [
      { code: 'ERR1', field: 'stationShortCode' },
      { code: 'ERR1', field: 'stationName' },
      { code: 'INVALID_FIELD', field: 'latitude' },
    ],
  });
});

const pasila = (more) => checkStation({ shortCode: 'PSL', name: 'Pasila', ...more });

it.each([
  [[24.9, 60.2]],
  [{ latitude: 60.2, longitude: 24.9 }],
  [{ lat: 60.2, lng: 24.9 }],
  [{ type: 'Point', coordinates: [24.9, 60.2] }],
])('reads the location %j', (location) =>
  expect(pasila({ location })).toMatchObject({ value: { longitude: 24.9, latitude: 60.2 }, warnings: [] }),
);

it('names what it leaves out', () => {
  const { warnings } = pasila({ location: { x: 60, y: 24 }, zone: 'A', name: { fi: 'Pasila', se: 'Böle' } });
  expect(warnings.map(({ field }) => field)).toEqual(['zone', 'location', 'stationNames.se']);
});
