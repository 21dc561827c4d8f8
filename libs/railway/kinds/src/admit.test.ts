import type { InputKind } from './definitions';
import { CONTEXT, example } from './examples.fixture';
import { aboutOf, checkItem, decodePayload, DuplicateIndex, inputDefinitionOf } from './index';

const ROUTE = JSON.parse(example('route-set.json'));
const TIMETABLE = JSON.parse(example('timetable.json'));
const decode = (kind: string, payload: string | object) =>
  decodePayload(kind, Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload)));

function messageOf(kind: InputKind, payload: string | object, receivedAt = 0) {
  const checked = checkItem(kind, decode(kind, payload)[0]!, { ...CONTEXT, receivedAt });
  if (!checked.ok) throw new Error(JSON.stringify(checked.errors));
  return checked.value;
}

/** A log that tells each message's fate: `new`, or the number of the message that it repeats. */
function emptyLog(kind: InputKind) {
  const { duplicates } = inputDefinitionOf(kind);
  const index = new DuplicateIndex();
  let sent = 0;
  return (payload: string | object, receivedAt?: number) => {
    const { stream, value } = messageOf(kind, payload, receivedAt);
    const admission = duplicates.admit(value, (key, atMost) => index.find(stream + key, atMost));
    sent++;
    if (admission.status !== 'accepted') return admission.status === 'duplicate' ? admission.id : 'rejected';
    const entry = duplicates.indexEntry(JSON.stringify(admission.data));
    index.add({ ...entry, id: `#${sent}`, key: stream + entry.key });
    if (entry.alias) index.add({ ...entry, ...entry.alias, id: `#${sent}`, key: stream + entry.alias.key });
    return admission.warnings?.[0]?.code ?? 'new';
  };
}

describe('a route set', () => {
  it('is a duplicate in any format, however late', () => {
    const send = emptyLog('routeset');
    const soap = `<s:Envelope xmlns:s="s"><s:Header><MessageID>x</MessageID></s:Header><s:Body>${example(
      'route-set.xml',
    )
      .replace(/<\?.*/, '')
      .replace(
        /<(\/?)(\w+)>/g,
        (_, slash, name) => `<${slash}r:${name.toLowerCase()}>`,
      )}</s:Body></s:Envelope>`;
    const reversed = Object.fromEntries(Object.entries(ROUTE).reverse());
    expect([
      send(ROUTE),
      send({ ...ROUTE, messageId: 2 }),
      send(example('route-set.xml'), 4e12),
      send(soap),
      send(reversed),
    ]).toEqual(['new', 'new', '#1', '#1', '#1']);
  });

  describe('that also comes by Digitraffic', () => {
    const sections = [ROUTE.routeStart, ...ROUTE.intermediateRouteSections, ROUTE.routeEnd].map(
      ({ sectionId, stationInformation: at }) => ({ ...at, sectionId, stationUICCode: undefined }),
    );
    const { trainNumber, departureDate, routeType, timeStamp: messageTime } = ROUTE;
    const twin = {
      trainNumber,
      departureDate,
      routeType,
      messageTime,
      clientSystem: 'Esko',
      routesections: sections,
    };
    const changed = (index, more) => ({
      routesections: sections.with(index, { ...sections.at(index), ...more }),
    });
    const later = (ms) => new Date(Date.parse(messageTime) + ms).toISOString();

    it('is passed on once, and so is its cancellation', () => {
      const cancelled = { routeType: 'C', timeStamp: later(9000), messageTime: later(9000) };
      const all = [ROUTE, { ...ROUTE, ...cancelled }, twin, { ...twin, ...cancelled }];
      const send = emptyLog('routeset');
      expect(all.map((route) => send(route))).toEqual(['new', 'new', '#1', '#2']);
    });

    it.each([
      ['the same', {}, '#1'],
      ['with no start', { routesections: sections.slice(1) }, '#1'],
      ['with a fraction of a second', { messageTime: later(400) }, '#1'],
      ['rounded up to a second', { messageTime: later(1000) }, '#1', { timeStamp: later(600) }],
      ['a second later', { messageTime: later(1000) }, 'new'],
      ['of another type', { routeType: 'C' }, 'new'],
      ['to another track', changed(-1, { commercialTrackId: '6' }), 'new'],
      ['by another way', changed(1, { sectionId: 'V9' }), 'new'],
      ['from another start', changed(0, { sectionId: 'E9' }), 'new'],
    ])('%s, whichever comes first', (...[, changes, fate, own]) => {
      const both = [
        { ...ROUTE, ...own },
        { ...twin, ...changes },
      ];
      for (const order of [both, both.toReversed()]) {
        const send = emptyLog('routeset');
        expect(order.map((route) => send(route))).toEqual(['new', fate]);
      }
    });
  });

  it('is new when it has a known ID and other content', () => {
    const send = emptyLog('routeset');
    expect(
      [ROUTE, { ...ROUTE, routeType: 'C' }, { ...ROUTE, clientSystem: 'MIPRO' }].map((route) => send(route)),
    ).toEqual(['new', 'new', 'new']);
  });

  it.each([{}, { departureDate: null }, { trainNumber: null }])(
    'is a duplicate across the repeated autumn hour (%j)',
    (changes) => {
      const send = emptyLog('routeset');
      const route = { ...ROUTE, ...changes, timeStamp: '2025-10-26T03:30:00' };
      expect([
        send(route, Date.parse('2025-10-26T00:30:01Z')),
        send(route, Date.parse('2025-10-26T09:00:00Z')),
      ]).toEqual(['new', '#1']);
    },
  );

  it('has a stream for its run, or else for its system and hour', () => {
    const place = (changes: object) => {
      const { stream, value } = messageOf('routeset', { ...ROUTE, ...changes });
      return { stream, lane: inputDefinitionOf('routeset').orderingKey!(value) };
    };
    expect(place({})).toMatchObject({ stream: 'routeset-2026-03-02-27', lane: '27' });
    expect(place({ departureDate: null, timeStamp: '2026-03-02T22:30:00Z' }).stream).toBe(
      'routeset-2026-03-03-27',
    );
    expect(place({ trainNumber: null, clientSystem: 'A/B' })).toMatchObject({
      stream: 'routeset-2026-03-02T08-A%2FB',
      lane: 'A/B',
    });
  });

  it('is rejected when XML gives a field twice', () => {
    const [item] = decode(
      'routeset',
      example('route-set.xml').replace('<RouteType>', '<RouteType>C</RouteType>$&'),
    );
    expect(checkItem('routeset', item!, CONTEXT)).toMatchObject({
      errors: [{ code: 'ERR1', field: 'routeType' }],
    });
  });

  it('keeps the order of XML sections whose names differ in letter case', () => {
    const section = (name: string, id: string) => `<${name}><SectionID>${id}</SectionID></${name}>`;
    const more = section('intermediateroutesection', 'x') + section('IntermediateRouteSection', 'y');
    expect(
      messageOf('routeset', example('route-set.xml').replace('<RouteEnd>', `${more}$&`)).data,
    ).toMatchObject({
      intermediateRouteSections: ['V002', '418', 'x', 'y'].map((sectionId) => ({ sectionId })),
    });
  });

  it('tells what it is about even when it is faulty', () => {
    expect(aboutOf('routeset', decode('routeset', example('route-set-faulty.json'))[0]!.shape)).toEqual({
      messageId: '1202',
      clientSystem: 'ESKO',
      trainNumber: '27',
      stationCodes: ['PSL'],
    });
  });
});

it('compares a timetable with the last of its version only, so that A, B, A ends at A', () => {
  const send = emptyLog('timetable');
  const cancelled = { ...TIMETABLE, cancelled: true };
  expect([TIMETABLE, TIMETABLE, cancelled, TIMETABLE, TIMETABLE].map((one) => send(one))).toEqual([
    'new',
    '#1',
    'new',
    'new',
    '#4',
  ]);
});

it('keeps an older timetable without making it current', () => {
  const send = emptyLog('timetable');
  expect([10, 9, 10, 11].map((version) => send({ ...TIMETABLE, version }))).toEqual([
    'new',
    'LATE_VERSION',
    '#1',
    'new',
  ]);
});

it('logs an older timetable once, however often its file is sent', () => {
  const send = emptyLog('timetable');
  const file = [9, 11, 10].map((version) => ({ ...TIMETABLE, version }));
  expect([...file, ...file, { ...file[0], cancelled: true }].map((one) => send(one))).toEqual([
    ...['new', 'new', 'LATE_VERSION'],
    ...['#1', '#2', '#3'],
    'LATE_VERSION',
  ]);
});

it("compares a register's entry with its current value only", () => {
  const send = emptyLog('stations');
  const station = (stationShortCode: string, stationName: string) => send({ stationShortCode, stationName });
  expect([
    station('PSL', 'A'),
    station('HKI', 'A'),
    station('PSL', 'A'),
    station('PSL', 'B'),
    station('PSL', 'A'),
  ]).toEqual(['new', 'new', '#1', 'new', 'new']);
});

it("takes each version in a notification's history as a message", () => {
  const versions = [{ version: 1 }, { version: 2 }];
  expect(decode('trackwork', { id: 'RT1', versions }).map(({ shape }) => shape)).toEqual(versions);
});

it('rejects an unknown kind, and a value that is no object', () => {
  expect(decode('routes', ROUTE)).toMatchObject([{ faults: [{ code: 'UNKNOWN_KIND' }] }]);
  expect(decode('routeset', [null, [ROUTE]])).toMatchObject(
    Array(2).fill({ faults: [{ code: 'MALFORMED' }] }),
  );
});
