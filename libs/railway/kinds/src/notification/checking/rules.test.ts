import type { ElementRegister } from '../../element/element';
import { changed, check, type Json, oid, register, RESTRICTION, WORK } from '../notification.fixture';

const LOCATION = 'workParts[0].locations[0]';
const AREA = `${LOCATION}.identifierRanges[0]`;
const ALONE = `${LOCATION}.identifierRanges[1]`;
const RANGE = `${AREA}.elementRanges[0]`;

function errors(raw: Json, elements?: ElementRegister): string[] {
  const checked = check(raw, elements);
  return checked.ok ? [] : checked.errors.map(({ code, field }) => `${code} ${field}`);
}
const warnings = (raw: Json, elements?: ElementRegister): string[] =>
  check(raw, elements).warnings.map(({ code, field }) => `${code} ${field}`);

describe('track work', () => {
  it('passes the Tampere example with nothing to say', () => {
    expect(check(WORK)).toMatchObject({ ok: true, warnings: [] });
  });

  it.each<[string, unknown, string, string?]>([
    ['id', '1.2.246.586.7.2.5', 'ERR1'],
    ['version', 1.5, 'ERR1'],
    ['state', 'DONE', 'ERR1'],
    ['organization', ' ', 'ERR1'],
    ['modified', '2020-02-30T10:00:00Z', 'ERR1'],
    ['speedLimitPlan', 'perhaps', 'INVALID_FIELD'],
    ['location', [328500, 6822410], 'INVALID_FIELD'],
    ['workParts', [], 'ERR1'],
    ['workParts[0]', null, 'ERR1'],
    ['workParts[0].partIndex', undefined, 'ERR1'],
    ['workParts[0].startDay', 'Monday', 'INVALID_FIELD'],
    ['workParts[0].permissionMinimumDuration', 'PT', 'INVALID_FIELD'],
    ['workParts[0].plannedWorkingGap', '25:00', 'INVALID_FIELD'],
    ['workParts[0].locations', [], 'ERR1'],
    [`${LOCATION}.locationType`, 'PICNIC', 'ERR1'],
    [`${LOCATION}.sectionBetweenOperatingPointsId`, oid('40.1'), 'WRONG_STRUCTURE', LOCATION],
    [`${LOCATION}.operatingPointId`, null, 'WRONG_STRUCTURE', LOCATION],
    [`${LOCATION}.operatingPointId`, oid('40.1'), 'WRONG_ELEMENT'],
    [`${AREA}.elementId`, oid('24.1'), 'WRONG_STRUCTURE', AREA],
    [`${AREA}.elementRanges`, [], 'WRONG_STRUCTURE', AREA],
    [ALONE, { elementId: '24.1', elementPairId1: '24.2', elementPairId2: '24.3' }, 'WRONG_STRUCTURE'],
    [ALONE, { elementPairId1: '24.2' }, 'ERR1', `${ALONE}.elementPairId2`],
    [ALONE, { elementPairId1: '11.2', elementPairId2: '24.3' }, 'WRONG_ELEMENT', `${ALONE}.elementPairId1`],
    [`${ALONE}.elementId`, oid('14.1'), 'WRONG_ELEMENT'],
    [`${ALONE}.elementId`, 'V0041', 'INVALID_FIELD'],
    [`${RANGE}.elementId1`, oid('11.1'), 'WRONG_ELEMENT'],
    [`${RANGE}.elementId2`, oid('23.1'), 'WRONG_ELEMENT'],
    [`${RANGE}.elementId2`, null, 'ERR1'],
    [`${RANGE}.trackIds[0]`, oid('24.1'), 'WRONG_ELEMENT'],
    [`${RANGE}.specifiers[0]`, oid('24.1'), 'WRONG_ELEMENT'],
    [`${RANGE}.specifiers[0]`, 11.5, 'ERR1'],
    [`${RANGE}.trackKilometerRange`, '187 to 188', 'INVALID_FIELD'],
  ])('is rejected when %s is %j', (path, value, code, field = path) => {
    expect(errors(changed(WORK, { [path]: value }))).toEqual([`${code} ${field}`]);
  });

  it('is rejected for a repeated part number, along with every other fault', () => {
    const twice = changed(WORK, { state: null, 'workParts[1]': (WORK.workParts as unknown[])[0] });
    expect(errors(changed(twice, { [`${RANGE}.elementId1`]: '11.1' }))).toEqual([
      'ERR1 state',
      `WRONG_ELEMENT ${RANGE}.elementId1`,
      'REPEATED_PART workParts[1].partIndex',
    ]);
  });

  it('may cover a whole place, or name an element pair', () => {
    expect(errors(changed(WORK, { [`${LOCATION}.identifierRanges`]: [] }))).toEqual([]);
    expect(errors(changed(WORK, { [ALONE]: { elementPairId1: '24.2', elementPairId2: '24.3' } }))).toEqual(
      [],
    );
  });

  it('warns of a location that has its latitude first', () => {
    expect(warnings(changed(WORK, { location: [61.5, 23.8] }))).toEqual(['OUTSIDE_FINLAND location']);
  });
});

describe("what Digitraffic can serve, though RUMA's rules forbid it,", () => {
  const served = (check(RESTRICTION) as { value: unknown }).value as Json;
  const RANGES = 'locations[0].identifierRanges[0]';

  it.each<[string, unknown, string]>([
    [`${RANGES}.speedLimit`, { speed: 0, signs: false, balises: false }, 'DROPPED_FIELD'],
    [`${RANGES}.speedLimit`, { speed: null, signs: false, balises: false }, 'DROPPED_FIELD'],
    [`${RANGES}.elementRanges[0].trackIds`, [], 'DROPPED_FIELD'],
    ['axleWeightMax', 0, 'DROPPED_FIELD'],
    ['trackWorkNotificationId', 'n/a', 'DROPPED_FIELD'],
    ['endDate', '2020-01-01T00:00:00Z', 'END_BEFORE_START'],
  ])('passes with a warning when %s is %j', (path, value, code) => {
    expect(errors(changed(served, { [path]: value }))).toEqual([]);
    expect(warnings(changed(served, { [path]: value }))).toContain(`${code} ${path}`);
  });

  it("is rejected in RUMA's form", () => {
    const path = 'kohteet[0].tunnusvalit[0].elementtivalit[0].raideIds';
    expect(errors(changed(RESTRICTION, { [path]: [] }))).toEqual([
      `ERR1 ${RANGES}.elementRanges[0].trackIds`,
    ]);
  });
});

describe('the element register', () => {
  const signals = changed(WORK, { [`${RANGE}.elementId1`]: '14.1', [`${RANGE}.specifiers[0]`]: '14.2' });
  const typed = (first: string, second: string): ElementRegister =>
    register(
      { id: '14.1', kind: 'signal', station: 'TPE', name: 'E001', signalType: first },
      { id: '14.2', kind: 'signal', signalType: second },
    );

  it('is not needed: a signal of no known type passes with a warning', () => {
    expect(errors(signals)).toEqual([]);
    expect(warnings(signals)).toEqual([
      `UNKNOWN_ELEMENT ${RANGE}.elementId1`,
      `UNKNOWN_ELEMENT ${RANGE}.specifiers[0]`,
    ]);
  });

  it('tells limiting signals from others', () => {
    expect(check(signals, typed('ps2', 'es'))).toMatchObject({ ok: true, warnings: [] });
    expect(check(signals, typed('es', 'ps2'))).toMatchObject({
      errors: [
        {
          field: `${RANGE}.elementId1`,
          message: expect.stringContaining('is the non-limiting signal TPE E001'),
        },
        { field: `${RANGE}.specifiers[0]`, message: expect.stringContaining('is the limiting signal 14.2') },
      ],
    });
  });

  it('tells the kind of a class number that we do not know', () => {
    const other = changed(WORK, { [`${RANGE}.elementId1`]: '13.1' });
    expect(warnings(other)).toEqual([`UNKNOWN_ELEMENT ${RANGE}.elementId1`]);
    expect(check(other, register({ id: '13.1', kind: 'buffer' }))).toMatchObject({ ok: true, warnings: [] });
    expect(errors(other, register({ id: '13.1', kind: 'balise' }))).toEqual([
      `WRONG_ELEMENT ${RANGE}.elementId1`,
    ]);
  });
});

describe('a restriction', () => {
  it.each<[string, unknown, string]>([
    ['state', 'ACTIVE', 'ERR1 state'],
    ['rajoite.tyyppi', 'JOKIN', 'ERR1 limitation'],
    ['rajoite.akselipainoMaxFloat', -22.5, 'INVALID_FIELD axleWeightMax'],
    ['rajoite.akselipainoMax', 0, 'INVALID_FIELD axleWeightMax'],
    ['ratatyoilmoitusId', 'LR5', 'INVALID_FIELD trackWorkNotificationId'],
    ['voimassaAlku', null, 'ERR1 startDate'],
    ['voimassaLoppu', '2020-07-15T04:59:00+03:00', 'END_BEFORE_START endDate'],
    ['kohteet', [], 'ERR1 locations'],
    ['karttapiste.coordinates', [6822560, 328280], 'INVALID_FIELD location'],
    ['karttapiste.type', 'Polygon', 'INVALID_FIELD location'],
    [
      'kohteet[0].tunnusvalit[0].nopeusrajoitus.nopeus',
      -5,
      'ERR1 locations[0].identifierRanges[0].speedLimit.speed',
    ],
  ])('is rejected when %s is %j', (path, value, fault) => {
    expect(errors(changed(RESTRICTION, { [path]: value }))).toEqual([fault]);
  });

  it("has a fault's place in RUMA's form in its message", () => {
    expect(check(changed(RESTRICTION, { 'kohteet[0].type': null }))).toMatchObject({
      errors: [{ field: 'locations[0].locationType', message: expect.stringContaining('kohteet[0].type') }],
    });
  });
});
