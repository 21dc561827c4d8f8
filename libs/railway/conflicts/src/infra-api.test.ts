import { splitInput } from '@kulkutie/formats';
import { checkElement, decodePayload, elementName, platformsOf } from '@kulkutie/kinds';
import {
  callsHit,
  findConflicts,
  learn,
  matchesOf,
  MemoryFacts,
  reachOf,
  registerAt,
  unplacedOf,
} from './index';
import { alone, atTampere, hour, oid, restriction, route, WHOLE_SECTION } from './railway.fixture';

const km = (ratakm, etaisyys = 0) => ({ ratanumero: '003', ratakm, etaisyys });
const listOf = (entries) =>
  JSON.stringify(
    Object.fromEntries(
      Object.entries<object>(entries).map(([id, one]) => [oid(id), [{ tunniste: oid(id), ...one }]]),
    ),
    null,
    1,
  );
const section = (from, to, start, end) => ({
  alkuliikennepaikka: oid(from),
  loppuliikennepaikka: oid(to),
  ratakmvalit: [{ ratanumero: '003', alku: km(start), loppu: km(end) }],
});
const halt = (lyhenne, at) => ({ lyhenne, tyyppi: 'seisake', virallinenRatakmsijainti: at });

const LISTS = [
  {
    '39.1': { lyhenne: 'Tre', nimi: 'Tampere' },
    '39.2': { lyhenne: 'Lpä' },
    '39.3': { lyhenne: 'Tl' },
    '39.4': halt('Ha', km(170, 1200)),
    '39.5': halt('Hb', km(150)),
  },
  {
    '39.11': { lyhenne: 'Tpe', liikennepaikka: oid('39.1') },
    '39.12': { lyhenne: 'Vka', liikennepaikka: oid('39.1') },
  },
  { '40.1': section('39.2', '39.1', 166, 180), '40.2': section('39.3', '39.2', 147, 165) },
  {
    '24.41': { nimi: 'TPE V0041', rautatieliikennepaikat: [oid('39.1')] },
    '24.42': { nimi: 'V0042', rautatieliikennepaikat: [oid('39.1')] },
  },
  { '44.8': { tunnus: 'TPE 408', kaupallinenNumero: '8' }, '44.9': { tunnus: 'TPE 008' } },
  {
    '45.1': {
      turvalaiteNimi: 'Er408a',
      turvalaiteRaide: '408',
      kaukoOhjausTunnisteet: [{ kaukoOhjausPaikka: 'Tpe', kaukoOhjausNimi: '408A' }],
    },
  },
  {
    '37.1': {
      kaupallinenNumero: '10',
      tyyppi: 'henkilo',
      liikennepaikanOsa: oid('39.11'),
      rautatieliikennepaikka: oid('39.1'),
    },
    '37.2': { kaupallinenNumero: '8', tyyppi: 'henkilo', liikennepaikanOsa: oid('39.11') },
    '37.3': { kaupallinenNumero: '9', tyyppi: 'tavara', liikennepaikanOsa: oid('39.11') },
    '37.4': { kaupallinenNumero: '1', tyyppi: 'henkilo', rautatieliikennepaikka: oid('39.2') },
  },
].map(listOf);

const closed = (location) => restriction('CLOSED_FROM_TRAFFIC', location);
const area = (track, end = '24.41') => ({
  elementRanges: [
    { elementId1: oid(end), elementId2: oid('14.1'), trackIds: [oid(track)], specifiers: [oid('11.1')] },
  ],
});
const run = (text) =>
  text.split(' ').map((one) => {
    const [stationCode, shownTrack = '1'] = one.split(':');
    const row = { expectedTime: hour(10), shownTrack, cancelled: false, commercialStop: true };
    return { stationCode, arrival: row, departure: row };
  });

describe.each([
  ['in order', LISTS],
  ['backwards', LISTS.toReversed()],
])("infra-api's lists, sent %s after the notification", (_, lists) => {
  function known(notification = closed(WHOLE_SECTION)) {
    const store = new MemoryFacts();
    learn(store, 'restriction', notification, '0');
    lists
      .flatMap((list) => decodePayload('elements', Buffer.from(list)))
      .forEach(({ shape }, nth) => {
        const checked = checkElement(shape as never);
        if (!checked.ok) throw new Error(checked.errors[0]?.message);
        learn(store, 'elements', checked.value, String(100 + nth));
      });
    return store;
  }
  const register = registerAt(known(), '2');

  it.each([
    ['a switch', atTampere(alone()), 'TPE:V041', 'TPE V0041'],
    ['a switch with its station before it', atTampere(alone()), 'TPE:TPE_V41', 'TPE V0041'],
    ['a switch whose name alone has its station', atTampere(alone()), ':TPE_V41', 'TPE V0041'],
    ["another part's switch", atTampere(alone()), 'VKA:V041', undefined],
    ['a switch that only its operating point places', atTampere(alone('24.42')), 'VKA:V42', 'TRE V0042'],
    ['a part of an operating point', atTampere(), 'VKA:1', 'Tampere'],
    ['a track by its track circuit', atTampere(area('44.8')), 'TPE:408a', 'TPE 408'],
    ['a track by its commercial number', atTampere(area('44.8')), 'TPE::8', 'TPE 408'],
    ['a track whose name is the commercial number of another', atTampere(area('44.9')), 'TPE::8', undefined],
    ['a section', WHOLE_SECTION, 'LPÄ:1 VKA:1', 'LPÄ-TRE'],
    ['a section, at a halt', WHOLE_SECTION, 'HA:1', 'LPÄ-TRE'],
    ['the next section', WHOLE_SECTION, 'HB:1 LPÄ:1', undefined],
  ])('judge a route over %s', (_, location, sections, name) => {
    const [conflict] = findConflicts(known(closed(location)), {
      id: '1',
      route: route(sections),
      position: '2',
    });
    expect(conflict?.elementName).toBe(name);
  });

  it.each([
    [WHOLE_SECTION, 'TL HB LPÄ HA VKA TPE', ['LPÄ']],
    [WHOLE_SECTION, 'TPE VKA HA', ['VKA']],
    [WHOLE_SECTION, 'HA XX LPÄ', ['HA']],
    [WHOLE_SECTION, 'LPÄ XX YY TPE', ['LPÄ']],
    [WHOLE_SECTION, 'LPÄ TPE AA BB CC LPÄ', ['LPÄ']],
    [WHOLE_SECTION, 'LPÄ HB TL XX TPE', []],
    [WHOLE_SECTION, 'LPÄ TPE LPÄ', ['LPÄ', 'TPE']],
    [WHOLE_SECTION, 'VKA TPE', []],
    [atTampere(), 'LPÄ VKA TPE', ['VKA', 'TPE']],
    [atTampere(area('44.8')), 'TPE:8', ['TPE']],
    [atTampere(area('44.9')), 'TPE:8', []],
  ])('find the calls that a closure hits, case %#', (location, calls, stations) => {
    const reach = reachOf(known(), closed(location), '2')!;
    expect(callsHit(reach, run(calls)).map(([{ stationCode }]) => stationCode)).toEqual(stations);
  });

  it("list each station's passenger platforms", () => {
    expect(['TPE', 'VKA', 'LPÄ'].map((code) => platformsOf(register, code))).toEqual([
      ['8', '10'],
      [],
      ['1'],
    ]);
    expect(elementName(oid('40.2'), register)).toBe('TL-LPÄ');
  });

  it('tell what they cannot place', () => {
    const lacking = (location, from = register) => unplacedOf(from, closed(location));
    expect(lacking(atTampere(area('44.8')))).toEqual([]);
    expect(lacking(atTampere(area('44.1', '24.1')))).toEqual([oid('24.1'), oid('44.1')]);
    expect(lacking(WHOLE_SECTION)).toEqual([]);
    expect(
      lacking(WHOLE_SECTION, { get: (id) => (id === oid('39.2') ? undefined : register.get(id)) }),
    ).toEqual([oid('40.1')]);
    expect(matchesOf(register, route('TPE:E1 TPE:V41 TPE: TPE::8'))).toEqual([
      { name: 'TPE E1', matched: false },
      { name: 'TPE V41', matched: true },
      { name: 'TPE 8', matched: true },
    ]);
  });
});

describe('a saved list', () => {
  const version = (nth, nimi) => ({
    tunniste: oid(`24.${nth}`),
    nimi,
    geometria: [
      [1, 2],
      [3, 4],
    ],
  });
  const entries = Array.from({ length: 300 }, (_, nth) => [
    oid(`24.${nth}`),
    [version(nth, `TPE V${nth}`), version(nth, 'later ]}')],
  ]);
  const list = Buffer.from(JSON.stringify({ ...Object.fromEntries(entries), [oid('24.999')]: [] }, null, 2));
  const names = (payload) =>
    decodePayload('elements', payload).map(
      ({ shape, faults }) => faults?.[0]?.code ?? (shape as { nimi }).nimi,
    );
  const ALL = entries.map((_, nth) => `TPE V${nth}`);

  it.each([700, 5000, 1e6])("gives each ID's first version, in payloads of %d bytes", async (maxBytes) => {
    const found: unknown[] = [];
    for await (const piece of splitInput(['json'], list, { maxBytes, maxItems: 1000 }))
      found.push(...(piece.fault ? [piece.fault] : names(piece.payload)));
    expect(found).toEqual(ALL);
  });

  it('says when it is cut off', () => {
    expect(names(list.subarray(0, -2))).toEqual([...ALL, 'CUT_OFF']);
  });
});
