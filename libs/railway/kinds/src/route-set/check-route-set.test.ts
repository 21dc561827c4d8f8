import type { Fault } from '@kulkutie/basics';
import { checkRouteSet, type RouteSetContext } from './check-route-set';
import { shapeOfDigitrafficRouteSet } from './digitraffic-form';
import { shapeOfRouteSet } from './route-set-shape';

const at = (stationInformation: object) => ({ stationInformation });
const PASILA = { stationCode: 'PSL', stationUICCode: '10', commercialTrackId: '5' };
const GOOD = {
  messageId: 4711,
  timeStamp: '2020-07-15T03:53:10.000Z',
  clientSystem: 'ESKO',
  trainNumber: '1',
  departureDate: '2020-07-15',
  routeType: 'T',
  routeStart: { sectionId: 'E201', stationInformation: { stationCode: 'HKI' } },
  intermediateRouteSections: [{ sectionId: 'V454cd' }],
  routeEnd: { sectionId: '005', stationInformation: PASILA },
};
const CONTEXT: RouteSetContext = {
  sender: 'esko',
  receivedAt: Date.parse(GOOD.timeStamp),
  stations: new Map(),
};
const brief = (faults: readonly Fault[]) => faults.map(({ code, field }) => `${code} ${field}`);

function summary(checked: ReturnType<typeof checkRouteSet>) {
  const warnings = brief(checked.warnings);
  return checked.ok
    ? { route: checked.value.route, errors: [], warnings }
    : { errors: brief(checked.errors), warnings };
}
const check = (changes: object, context: Partial<RouteSetContext> = {}) =>
  summary(checkRouteSet(shapeOfRouteSet({ ...GOOD, ...changes }), false, { ...CONTEXT, ...context }));

it('passes a normalised message as it is', () => {
  expect(check({})).toEqual({ route: GOOD, errors: [], warnings: [] });
  expect(JSON.stringify(check({}).route)).toBe(JSON.stringify(GOOD));
});

it.each<[object, string[]]>([
  [{ timeStamp: '2020-07-15T03:55:10Z' }, []],
  [{ timeStamp: '2020-07-15T03:55:11Z' }, ['CLOCK_AHEAD timeStamp']],
  [{ timeStamp: '1970-01-01T00:00:00Z' }, ['DATE_MISMATCH timeStamp']],
  [{ departureDate: '1970-01-01' }, ['DATE_MISMATCH departureDate']],
  [{ departureDate: '2025-07-15' }, ['DATE_MISMATCH departureDate']],
  [{ departureDate: '2020-07-14' }, []],
  [{ departureDate: '2020-07-16' }, []],
  [{ timeStamp: '2015-01-01T10:00:00Z', departureDate: '2015-01-01' }, []],
  ...['-', '?', '000'].map((commercialTrackId): [object, string[]] => [
    { routeEnd: at({ ...PASILA, commercialTrackId }) },
    ['NOT_PASSENGER_TRACK routeEnd.stationInformation.commercialTrackId'],
  ]),
])('passes %j with the warnings %j', (changes, warnings) => {
  expect(check(changes)).toMatchObject({ errors: [], warnings });
});

describe('ERR1', () => {
  it.each(['messageId', 'timeStamp', 'clientSystem', 'routeType', 'routeStart', 'routeEnd'])(
    '%s is mandatory',
    (field) => {
      for (const absent of [undefined, null, ' '])
        expect(check({ [field]: absent }).errors).toEqual([`ERR1 ${field}`]);
    },
  );

  it.each<[object, string]>([
    [{ messageId: 0 }, 'messageId'],
    [{ messageId: 10_000_000 }, 'messageId'],
    [{ messageId: 1.5 }, 'messageId'],
    [{ messageId: '1e3' }, 'messageId'],
    [{ timeStamp: '2020-02-30T00:00:00Z' }, 'timeStamp'],
    [{ timeStamp: '2020-07-15 03:53:10 PST' }, 'timeStamp'],
    [{ clientSystem: 'ES\nKO' }, 'clientSystem'],
    [{ routeType: 'X' }, 'routeType'],
    [{ routeType: ['T', 'C'] }, 'routeType'],
    [{ ROUTETYPE: 'C' }, 'routeType'],
    [{ IntermediateRouteSection: { sectionId: 'a' } }, 'intermediateRouteSections[0]'],
    [{ routeStart: {} }, 'routeStart.sectionId'],
    [{ routeStart: 'E201' }, 'routeStart'],
    [{ intermediateRouteSections: [{ sectionId: 'a' }, null] }, 'intermediateRouteSections[1]'],
    [{ routeStart: at({ commercialTrackId: '1' }) }, 'routeStart.stationInformation.stationCode'],
    [{ routeStart: at({ stationCode: 'PASILA' }) }, 'routeStart.stationInformation.stationCode'],
    [{ routeStart: at({ stationCode: 'A.*' }) }, 'routeStart.stationInformation.stationCode'],
    [{ routeEnd: at({ stationCode: 'PSL' }) }, 'routeEnd.stationInformation.stationUICCode'],
    [{ routeEnd: at({ ...PASILA, stationUICCode: '123456' }) }, 'routeEnd.stationInformation.stationUICCode'],
    [
      { intermediateRouteSections: [at({ stationCode: 'PSL' })] },
      'intermediateRouteSections[0].stationInformation.stationUICCode',
    ],
  ])('rejects %j', (changes, field) => {
    expect(check(changes).errors).toEqual([`ERR1 ${field}`]);
  });

  it('lists every fault, and gives those of optional fields a code of their own', () => {
    const changes = {
      messageId: null,
      trainNumber: '1234567',
      departureDate: 'today',
      routeEnd: at({ stationCode: '?' }),
    };
    expect(check({ ...changes, routeStart: at({ stationCode: 'HKI', stationUICCode: 'x' }) }).errors).toEqual(
      [
        'ERR1 messageId',
        'INVALID_FIELD trainNumber',
        'INVALID_FIELD departureDate',
        'INVALID_FIELD routeStart.stationInformation.stationUICCode',
        'ERR1 routeEnd.stationInformation.stationCode',
        'ERR1 routeEnd.stationInformation.stationUICCode',
      ],
    );
  });

  it('judges a section by its place, though the same one has just passed elsewhere', () => {
    expect(check({}).errors).toEqual([]);
    expect(check({ routeEnd: GOOD.routeStart }).errors).toEqual([
      'ERR1 routeEnd.stationInformation.stationUICCode',
    ]);
  });

  it('allows 1,000 sections and no more', () => {
    const between = (count: number) => ({
      intermediateRouteSections: Array(count).fill({ sectionId: 'V1' }),
    });
    expect(check(between(998)).errors).toEqual([]);
    expect(check(between(999)).errors).toEqual(['TOO_MANY_SECTIONS intermediateRouteSections']);
  });
});

describe('normalising', () => {
  it.each<[object, object]>([
    [{ messageId: '0009999999' }, { messageId: 9_999_999 }],
    [{ timeStamp: '2020-07-15T06:53:10' }, {}],
    [{ trainNumber: '00005' }, { trainNumber: '5' }],
    [{ trainNumber: 5 }, { trainNumber: '5' }],
    [{ trainNumber: ' f0123 ' }, { trainNumber: 'F0123' }],
    [{ departureDate: '2020-07-13T21:00:00Z' }, { departureDate: '2020-07-14' }],
    [{ departureDate: null }, { departureDate: undefined }],
    [{ routeType: 'c' }, { routeType: 'C' }],
    [{ routeType: undefined, ROUTETYPE: 'S' }, { routeType: 'S' }],
    [{ intermediateRouteSections: null }, { intermediateRouteSections: [] }],
    [{ routeStart: { sectionId: 418, stationInformation: {} } }, { routeStart: { sectionId: '418' } }],
    [
      {
        routeEnd: { sectionId: '005', ...at({ ...PASILA, stationCode: 'ＰＳＬ', commercialTrackId: '５' }) },
      },
      {},
    ],
    [{ routeStart: at({ stationCode: 'la\u0308' }) }, { routeStart: at({ stationCode: 'LÄ' }) }],
    [
      { routeStart: at({ stationCode: 'mn_v', commercialTrackId: '' }) },
      { routeStart: at({ stationCode: 'MN_V' }) },
    ],
    [
      { routeEnd: at({ stationCode: 'R934', stationUICCode: '00010', CommercialStationTrackID: ' 012a' }) },
      { routeEnd: at({ stationCode: 'R934', stationUICCode: '10', commercialTrackId: '12A' }) },
    ],
  ])('%j', (changes, expected) => {
    expect(check(changes)).toEqual({ route: { ...GOOD, ...expected }, errors: [], warnings: [] });
  });
});

describe('warnings', () => {
  const stations = new Map([['PSL', { stationShortCode: 'PSL', stationName: 'Pasila', stationUICCode: 11 }]]);

  it('warns of no train number on a T route only', () => {
    expect(check({ trainNumber: '' })).toMatchObject({
      errors: [],
      warnings: ['NO_TRAIN_NUMBER trainNumber'],
    });
    expect(check({ trainNumber: '', routeType: 'S' }).warnings).toEqual([]);
  });

  it('warns of a long track', () => {
    expect(
      check({ intermediateRouteSections: [at({ ...PASILA, commercialTrackId: '6011' })] }),
    ).toMatchObject({
      errors: [],
      warnings: ['LONG_TRACK_ID intermediateRouteSections[0].stationInformation.commercialTrackId'],
    });
  });

  it('warns where the register disagrees', () => {
    expect(check({}, { stations })).toMatchObject({
      errors: [],
      warnings: [
        'UNKNOWN_STATION routeStart.stationInformation.stationCode',
        'UIC_MISMATCH routeEnd.stationInformation.stationUICCode',
      ],
    });
  });

  it('warns of a misspelt field', () => {
    expect(check({ routeStart: at({ stationCode: 'HKI', track: '1' }) }).warnings).toEqual([
      'UNKNOWN_FIELD routeStart.stationInformation.track',
    ]);
  });

  it.each(['2025-10-26T00:30:00.000Z', '2025-10-26T01:30:00.000Z'])(
    'reads the repeated hour as %s if received then',
    (timeStamp) => {
      expect(
        check(
          { timeStamp: '2025-10-26T03:30:00', departureDate: '2025-10-26' },
          { receivedAt: Date.parse(timeStamp) + 900 },
        ),
      ).toMatchObject({
        route: { timeStamp },
        warnings: ['AMBIGUOUS_TIME timeStamp'],
      });
    },
  );
});

describe('client systems', () => {
  it('must be on the list, where there is one', () => {
    expect(check({}, { clientSystems: ['ESKO', 'MIPRO'] }).errors).toEqual([]);
    expect(check({}, { clientSystems: ['MIPRO'] }).errors).toEqual(['ERR1 clientSystem']);
  });

  it("must be the sender's own, where it is tied to some", () => {
    expect(check({}, { senderClientSystems: ['ESKO'] }).errors).toEqual([]);
    expect(check({}, { senderClientSystems: ['MIPRO'] }).errors).toEqual([
      'CLIENT_SYSTEM_NOT_ALLOWED clientSystem',
    ]);
  });
});

describe("Digitraffic's form", () => {
  const end = { sectionId: '005', stationCode: 'PSL', commercialTrackId: '5' };
  const checkTheirs = (routesections: object[], context: Partial<RouteSetContext> = {}) => {
    const raw = {
      version: 7,
      messageTime: GOOD.timeStamp,
      trainNumber: '1',
      departureDate: null,
      routeType: 'T',
      clientSystem: 'ESKO',
      routesections,
    };
    return summary(checkRouteSet(shapeOfDigitrafficRouteSet(raw), true, { ...CONTEXT, ...context }));
  };

  it('passes without a UIC code, a message ID or a start, and is marked', () => {
    expect(checkTheirs([end]).route).toEqual({
      timeStamp: GOOD.timeStamp,
      clientSystem: 'ESKO',
      trainNumber: '1',
      routeType: 'T',
      intermediateRouteSections: [],
      routeEnd: { sectionId: '005', stationInformation: { stationCode: 'PSL', commercialTrackId: '5' } },
      form: 'digitraffic',
    });
  });

  it('starts at its first section and ends at its last', () => {
    expect(checkTheirs([{ sectionId: 'a' }, { sectionId: 'b' }, end]).route).toMatchObject({
      routeStart: { sectionId: 'a' },
      intermediateRouteSections: [{ sectionId: 'b' }],
      routeEnd: { sectionId: '005' },
    });
  });

  it("gives the sender's own name for a faulty field too", () => {
    const shape = shapeOfDigitrafficRouteSet({ routesections: Array(3).fill({ sectionId: {} }) });
    const checked = checkRouteSet(shape, true, CONTEXT);
    expect(
      checked.ok || checked.errors.flatMap(({ message }) => /\((\S+) in Digi/.exec(message)?.[1] ?? []),
    ).toEqual(['messageTime', ...[0, 1, 2].map((index) => `routesections[${index}].sectionId`)]);
  });

  it.each([
    [{ messageId: '0' }, 'messageId', {}],
    [{ messageId: '9223372036854775807' }, 'messageId', {}],
    [{ trainNumber: 'F1234567' }, 'trainNumber', { trainNumber: undefined }],
    [{ clientSystem: null }, 'clientSystem', { clientSystem: 'UNKNOWN' }],
    [
      { routesections: [{ sectionId: 'a', stationCode: 'ILMALA' }, end] },
      'routesections[0].stationCode',
      { routeStart: { sectionId: 'a' } },
    ],
    [
      { routesections: [{ sectionId: 'a', commercialTrackId: '1' }, end] },
      'routesections[0].commercialTrackId',
      { routeStart: { sectionId: 'a' } },
    ],
    [{ routesections: [end, { sectionId: '', stationCode: '' }] }, 'routesections[1]', {}],
    [{ routesections: [] }, 'routesections', { routeEnd: { sectionId: 'UNKNOWN' } }],
  ])('keeps the route that Digitraffic serves with %j', (odd, field, differences) => {
    const raw = {
      messageTime: GOOD.timeStamp,
      trainNumber: '1',
      routeType: 'T',
      clientSystem: 'ESKO',
      routesections: [end],
    };
    const checked = checkRouteSet(shapeOfDigitrafficRouteSet({ ...raw, ...odd }), true, CONTEXT);
    expect(checked.warnings[0]).toMatchObject({ code: 'DROPPED_FIELD', field });
    expect(summary(checked).route).toEqual({ ...checkTheirs([end]).route, ...differences });
  });

  it('is no way round ERR1', () => {
    expect(checkTheirs([end], { digitrafficSenders: ['esko'] }).errors).toEqual([]);
    expect(checkTheirs([end], { digitrafficSenders: ['bridge'] }).errors).toEqual([
      'FORM_NOT_ALLOWED ',
      'ERR1 messageId',
      'ERR1 routeStart',
      'ERR1 routeEnd.stationInformation.stationUICCode',
    ]);
    expect(check({ form: 'digitraffic', messageId: null }).errors).toEqual(['ERR1 messageId']);
  });
});
