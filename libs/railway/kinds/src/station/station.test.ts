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
