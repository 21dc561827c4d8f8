import { checkElement, elementName, nameKey, normaliseElementId, roleOf } from '../index';

const SWITCH = { id: '1.2.246.586.1.24.118630', kind: 'switch', station: 'TPE', name: 'V0041' } as const;

function outcome(raw: unknown): unknown {
  const checked = checkElement(raw);
  return checked.ok ? checked.value : checked.errors.map(({ code, field }) => `${code} ${field}`);
}

describe('an element ID', () => {
  it.each(['1.2.246.586.1.', '1.2.246.LIVI.INFRA.', 'x.x.xxx.LIVI.INFRA.', ''])(
    'can start with "%s"',
    (start) => {
      expect(normaliseElementId(`${start}24.118630`)).toBe(SWITCH.id);
    },
  );

  it('keeps a long last part digit for digit', () => {
    expect(normaliseElementId('40.11985962000000099')).toBe('1.2.246.586.1.40.11985962000000099');
  });

  it.each(['', 'V0041', '24', '1.2.246.586.7.1.5', '1.2.246.586.1.24.'])('is not "%s"', (text) => {
    expect(normaliseElementId(text)).toBeUndefined();
  });
});

describe('an entry of the register', () => {
  it('is the same however a spreadsheet has it', () => {
    const row = {
      'Signal type': '',
      Name: ' V0041',
      STATION: 'tpe',
      Kind: 'Switch',
      ' ID': '24.118630 ',
      x: '1',
    };
    expect(JSON.stringify(outcome(row))).toBe(JSON.stringify(SWITCH));
    expect(outcome({ id: '23.1', kind: 'Level crossing' })).toMatchObject({ kind: 'level-crossing' });
  });

  it('is refused for a name that is too long, before that is normalised', () => {
    const name = `a${'\u0301\u0323'.repeat(250_000)}`;
    expect(checkElement({ id: '24.1', kind: 'switch', station: name, name })).toMatchObject({
      ok: false,
      errors: [{ field: 'station' }, { field: 'name' }],
    });
  });

  it('gets every fault', () => {
    expect(outcome({ id: 24.11863, kind: 'bridge', station: 'Tampere', name: {} })).toEqual([
      'ERR1 id',
      'ERR1 kind',
      'INVALID_FIELD station',
      'INVALID_FIELD name',
    ]);
  });

  it('cannot contradict its class number', () => {
    expect(outcome({ ...SWITCH, kind: 'signal' })).toEqual(['WRONG_ELEMENT kind']);
    expect(outcome({ ...SWITCH, id: '13.5', kind: 'buffer' })).toMatchObject({ kind: 'buffer' });
  });

  it.each([
    { station: 'TPE-LPÄ' },
    { station: 'tpe – lpä' },
    { station: 'TPE/LPÄ' },
    { station: 'TPE', name: 'TPE-LPÄ' },
    { station: 'TPE', name: 'LPÄ' },
    { name: 'TPE-LPÄ' },
  ])('has both ends of a section from %j', (fields) => {
    expect(outcome({ id: '40.1', kind: 'section', ...fields })).toMatchObject({ station: 'TPE-LPÄ' });
  });

  it('has two stations only if it is a section', () => {
    expect(outcome({ ...SWITCH, station: 'TPE-LPÄ' })).toEqual(['INVALID_FIELD station']);
  });

  it('warns where no route could be matched with it', () => {
    const warned = (raw: object): string[] => checkElement(raw).warnings.map(({ field }) => field);
    expect(warned(SWITCH)).toEqual([]);
    expect(warned({ ...SWITCH, name: null })).toEqual(['name']);
    expect(warned({ ...SWITCH, station: '' })).toEqual(['station']);
    expect(warned({ id: '40.1', kind: 'section', station: 'TPE' })).toEqual(['station']);
  });
});

describe('names', () => {
  it('come from the register, or else from the ID', () => {
    expect(elementName(SWITCH.id, new Map([[SWITCH.id, SWITCH]]))).toBe('TPE V0041');
    expect(elementName(SWITCH.id, new Map([[SWITCH.id, { ...SWITCH, name: 'TPE V0041' }]]))).toBe(
      'TPE V0041',
    );
    expect(elementName(SWITCH.id, new Map())).toBe('24.118630');
  });

  it('compare without case and leading zeros', () => {
    expect(new Set(['V0041', 'v041', 'V41', 'TPE V0041'].map((name) => nameKey('TPE', name))).size).toBe(1);
    expect(new Set(['V041', 'V401', 'V410', 'V4001', '041'].map((name) => nameKey('TPE', name))).size).toBe(
      5,
    );
  });
});

describe('a signal', () => {
  const id = '1.2.246.586.1.14.1';
  const role = (signalType?: string): unknown =>
    roleOf(id, new Map([[id, { id, kind: 'signal', signalType }]]));

  it('is limiting by its type alone', () => {
    const limiting = 'pa pa2 pav ps ps2 ps2v psv ra rp su rd y4 ye ys yse ysj ysje ysjv ysv ysve yv'.split(
      ' ',
    );
    expect(new Set(limiting.map(role))).toEqual(new Set(['limiting-signal']));
    expect(['es', 'y', undefined].map(role)).toEqual([
      'non-limiting-signal',
      'non-limiting-signal',
      'signal',
    ]);
  });
});
