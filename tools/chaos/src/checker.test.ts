import { findFaults, type Sighting } from './checker';

const due = [
  { label: 'a1', lane: 'a', goesTo: ['all', 'miku'] },
  { label: 'b1', lane: 'b', goesTo: ['all'] },
  { label: 'a2', lane: 'a', goesTo: ['all', 'miku'] },
];
const seen = (labels: string): Sighting[] => labels.split(' ').map((label) => ({ id: `id-${label}`, label }));

function findings({ log = 'a1 b1 a2', all = 'a1 b1 a2', miku = seen('a1 a2') }): string[] {
  const streams = new Map(Object.entries({ all: seen(all), miku }));
  return findFaults(due, { log: seen(log), streams }).map((it) => `${it.where}: ${it.problem} ${it.label}`);
}

describe('the checker', () => {
  it('passes what is right, however the log interleaves different trains', () => {
    expect(findings({})).toEqual([]);
    expect(findings({ log: 'b1 a1 a2', all: 'b1 a1 a2' })).toEqual([]);
  });

  it('fails a lost message', () => {
    expect(findings({ miku: seen('a1') })).toEqual(['miku: lost a2']);
    expect(findings({ log: 'a1 a2', all: 'a1 a2' })).toEqual(['log: lost b1', 'all: lost b1']);
  });

  it('fails a doubled message', () => {
    expect(findings({ all: 'a1 b1 a2 b1' })).toEqual(['all: doubled b1']);
    expect(findings({ log: 'a1 b1 b1 a2' })).toEqual(['log: doubled b1']);
  });

  it("fails a destination whose order is not the log's, even across trains", () => {
    expect(findings({ all: 'b1 a1 a2' })).toEqual(['all: out of order a1']);
  });

  it("fails a log that has swapped one train's messages", () => {
    expect(findings({ log: 'a2 b1 a1', all: 'a2 b1 a1', miku: seen('a2 a1') })).toEqual([
      'log: out of order a1',
    ]);
  });

  it('fails a message at the wrong destination, or under another ID', () => {
    expect(findings({ miku: seen('a1 b1 a2') })).toEqual(['miku: unexpected b1']);
    expect(findings({ miku: [...seen('a1'), { id: 'new', label: 'a2' }] })).toContain('miku: lost a2');
  });

  it('fails a destination that was not read', () => {
    const evidence = { log: seen('a1 b1 a2'), streams: new Map([['all', seen('a1 b1 a2')]]) };
    expect(findFaults(due, evidence)).toHaveLength(2);
  });
});
