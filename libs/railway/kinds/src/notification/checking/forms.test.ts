import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { toApiForm } from '../api-form';
import { geometryOf } from '../geometry';
import { changed, check, type Json, normalised, oid, RESTRICTION, WORK } from '../notification.fixture';
import { checkNotification } from './check-notification';

const shared = (name: string): Json => JSON.parse(readFileSync(sharedData(name), 'utf8')) as Json;

function expectRoundTrips(raw: Json): void {
  const value = normalised(raw);
  for (const again of [{ ...value }, toApiForm(value), toApiForm(value, true)]) {
    expect(JSON.stringify(normalised(changed(again, {})))).toBe(JSON.stringify(value));
  }
}

function pathsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => [
    `${path}.${key}`,
    ...pathsOf(member, `${path}.${key}`),
  ]);
}

describe("RUMA's form", () => {
  withSharedData(it, 'ruma/track-work.json')('keeps every field of real track work', () => {
    const raw = changed(shared('ruma/track-work.json'), { jannitekatkoTunnus: 'JK7' });
    const placed = { location: expect.any(Array), schemaLocation: expect.any(Array) };
    const range = {
      elementId1: oid('14.206587'),
      elementId2: oid('13.2785888'),
      trackIds: [oid('44.196874')],
      specifiers: [oid('11.1062258')],
    };
    expect(normalised(raw)).toEqual({
      id: '1.2.246.586.7.1.359069',
      version: 5,
      state: 'ACTIVE',
      organization: 'SomeOrganization',
      created: '2018-10-09T08:30:15.000Z',
      modified: '2019-09-09T11:46:14.000Z',
      trafficSafetyPlan: false,
      speedLimitPlan: true,
      speedLimitRemovalPlan: false,
      electricitySafetyPlan: false,
      personInChargePlan: true,
      ...placed,
      extra: { jannitekatkoTunnus: 'JK7', jkiIds: [] },
      workParts: [
        {
          partIndex: 1,
          startDay: '2018-10-09',
          permissionMinimumDuration: 'PT30M',
          containsFireWork: true,
          plannedWorkingGap: '09:25:00',
          advanceNotifications: ['1.2.246.586.2.81.104372'],
          locations: [
            {
              locationType: 'WORK',
              operatingPointId: oid('39.119274'),
              identifierRanges: [{ elementId: oid('24.118819'), elementRanges: [], ...placed }],
            },
            {
              locationType: 'FIREWORK',
              sectionBetweenOperatingPointsId: oid('40.119859620000000'),
              identifierRanges: [{ elementRanges: [range], ...placed }],
            },
          ],
        },
      ],
    });
    expectRoundTrips(raw);
  });

  withSharedData(it, 'ruma/traffic-restriction.json')('keeps every field of a real restriction', () => {
    const raw = shared('ruma/traffic-restriction.json');
    const range = (speed: number, marked: boolean, trackKilometerRange: string): Json => ({
      speedLimit: { speed, signs: marked, balises: marked },
      elementRanges: [{ trackKilometerRange }],
    });
    expect(normalised(raw)).toMatchObject({
      description: 'kuvaus',
      limitation: 'TEMPORARY_SPEED_LIMIT',
      limitationName: 'Tilapäinen nopeusrajoitus',
      additionalInformation: 'testausta',
      trackWorkNotificationId: '1.2.246.586.7.1.123',
      startDate: '2020-02-19T07:00:00.000Z',
      endDate: '2020-02-19T10:00:00.000Z',
      finished: '2020-02-19T07:25:22.000Z',
      locations: [
        {
          locationType: 'SPEED_LIMIT',
          operatingPointId: oid('39.119274'),
          identifierRanges: [
            range(20, false, '(003) 187+0127 > 187+0683'),
            range(5, true, '(003) 187+0200 > 187+0500'),
          ],
        },
      ],
    });
    expectRoundTrips(raw);
  });

  it.each([
    ['SULJETTU_LIIKENNOINNILTA', 'CLOSED_FROM_TRAFFIC'],
    ['SULJETTU_SAHKOVETOKALUSTOLTA', 'CLOSED_FROM_ELECTRIC_ROLLING_STOCK'],
    ['TILAPAINEN_NOPEUSRAJOITUS', 'TEMPORARY_SPEED_LIMIT'],
    ['AKSELIPAINO_MAX', 'AXLE_WEIGHT_MAX'],
    ['JKV_RAKENNUSALUE', 'ATP_CONSTRUCTION_ZONE'],
    ['VAIHTEEN_LUKITUS', 'SWITCH_LOCKED'],
    ['TULITYON_VAARA_ALUE', 'FIREWORK_DANGER_ZONE'],
    ['MUU', 'OTHER'],
  ])('has %s for %s', (tyyppi, limitation) => {
    expect(normalised(changed(RESTRICTION, { 'rajoite.tyyppi': tyyppi })).limitation).toBe(limitation);
  });

  it('converts EPSG:3067 to WGS 84', () => {
    // On the central meridian, 27° east, north is 0.9996 of the meridian's arc: 6,654,072.8 m to 60°.
    const at = (coordinates: number[]): unknown =>
      normalised(changed(RESTRICTION, { 'karttapiste.coordinates': coordinates })).location;
    expect(at([500000, 6651411.2])).toEqual([27, 60]);
    expect(at([328280, 6822560])).toEqual([expect.closeTo(23.773, 2), expect.closeTo(61.498, 2)]);
  });

  it('keeps the type of a geometry that its coordinates do not tell', () => {
    const [a, b, c] = [
      [328000, 6822000],
      [328100, 6822000],
      [328000, 6822100],
    ];
    const point = (coordinates: unknown): Json => ({ type: 'Point', coordinates });
    for (const karttapiste of [
      { type: 'Polygon', coordinates: [[a, b, c, a]] },
      { type: 'MultiLineString', coordinates: [[a, b, c, a]] },
      { type: 'MultiPoint', coordinates: [a, b] },
      { type: 'GeometryCollection', geometries: [point(a), point(b)] },
      { type: 'GeometryCollection', geometries: [point(a), { type: 'LineString', coordinates: [b, c] }] },
    ]) {
      const raw = changed(RESTRICTION, { karttapiste, kaaviopiste: point(c) });
      expect(geometryOf(normalised(raw))?.type).toBe(karttapiste.type);
      expectRoundTrips(raw);
    }
  });
});

describe('either form', () => {
  it('gives one text whatever the order of keys and the spelling of IDs and times', () => {
    const respelled = JSON.stringify({
      ...WORK,
      mine: { b: 1, a: 2 },
      modified: '2020-07-15T05:00:00',
      id: 'RT1001',
    });
    const reversed = JSON.parse(
      respelled.replaceAll('1.2.246.586.1.', 'x.x.xxx.LIVI.INFRA.'),
      (_, value: Json) =>
        value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
    ) as Json;
    expect(JSON.stringify(normalised(reversed))).toBe(
      JSON.stringify(normalised({ ...WORK, mine: { b: 1, a: 2 } })),
    );
  });

  it('is the same with its numbers as text, and a space in its times', () => {
    const asText = (_: string, value: unknown): unknown =>
      typeof value === 'number'
        ? String(value)
        : value === RESTRICTION.created
          ? '2020-07-14 12:00:00Z'
          : value;
    expect(normalised(JSON.parse(JSON.stringify(RESTRICTION, asText)))).toEqual(normalised(RESTRICTION));
  });

  it('warns of a misspelled field, whose absence changes the meaning', () => {
    const text = JSON.stringify(WORK).replace('identifierRanges', 'identifier_range');
    expect(check(JSON.parse(text))).toMatchObject({
      ok: true,
      warnings: [{ code: 'MISSPELLED_FIELD', field: 'workParts[0].locations[0].identifierRanges' }],
    });
  });

  it('keeps unknown fields at every level, whatever their names', () => {
    const odd = JSON.parse('{"__proto__": {"a": 1}, "constructor": "text"}') as Json;
    const raw = changed({ ...RESTRICTION, ...odd }, { 'rajoite.syy': 'routa', 'kohteet[0].oma': [1] });
    const value = normalised(raw);
    expect(JSON.stringify(value.extra)).toBe(
      '{"__proto__":{"a":1},"constructor":"text","rajoite.syy":"routa"}',
    );
    expect(value).toMatchObject({ locations: [{ extra: { oma: [1] } }] });
    expectRoundTrips(raw);
  });

  it.each([WORK, RESTRICTION])(
    'gets a verdict with any value anywhere, and what passes is stable',
    (sample) => {
      fc.assert(
        fc.property(fc.constantFrom(...pathsOf(sample)), fc.jsonValue({ maxDepth: 3 }), (path, value) => {
          const raw = changed(sample, { [path]: value });
          const checked = check(raw);
          if (checked.ok) expectRoundTrips(raw);
          else expect(checked.errors.length).toBeGreaterThan(0);
        }),
        { seed: 3, numRuns: 500 },
      );
    },
  );

  it('is rejected with a bounded list of faults, however large', () => {
    const checked = checkNotification(
      'trackwork',
      { ...WORK, workParts: Array(200_000).fill({}) },
      new Map(),
    );
    expect(checked.errors).toHaveLength(100);
  });
});
