import { parse } from 'csv-parse/sync';
import { definitionOf } from '@kulkutie/kinds';
import { auditEntry } from './entry';
import { CSV_HEADING, entryAsCsv } from './timeline-csv';
import { entryAsText, inertJson } from './timeline-text';

const entry = (text, time = '2020-07-15T03:53:10.000Z') => ({
  id: 'e1',
  kind: 'rejection',
  time,
  recordedAt: time,
  summary: text,
  sender: text,
  verdict: 'rejected',
  errors: [],
  warnings: [],
  deliveries: [{ destination: 'miku', rule: 'changes', rulesVersion: 2, status: 'sent' }],
  original: { text },
});
const rowOf = (text) => parse(CSV_HEADING + entryAsCsv(entry(text)), { bom: true, columns: true })[0];

describe('CSV', () => {
  it('reads back as it was', () => {
    expect(rowOf('LÄ, "3"')).toMatchObject({
      helsinki_time: '2020-07-15 06:53:10.000 +03:00',
      original: 'LÄ, "3"',
      deliveries: 'sent to miku by rule "changes" of rules version 2',
    });
  });

  it.each(['=1+1', '+1', '-1', '@SUM(A1)', ' =1', '\t=1', 'a;=1', 'a\n=1'])(
    'starts no formula with %j',
    (text) => {
      const cells = Object.values(rowOf(text)).flatMap((cell) => cell.split(/[;\n\t]/));
      expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
      expect(rowOf(text).original.replaceAll("'", '')).toBe(text);
    },
  );

  it("keeps a cell within a spreadsheet's limit", () => {
    expect(rowOf('x'.repeat(50_000)).original.length).toBeLessThan(32_767);
  });
});

describe('text', () => {
  it('tells apart the two readings of the repeated autumn hour', () => {
    expect(entryAsText(entry('a', '2020-10-25T00:30:00.000Z'))).toMatch(/^2020-10-25 03:30:00.000 \+03:00/);
    expect(entryAsText(entry('a', '2020-10-25T01:30:00.000Z'))).toMatch(/^2020-10-25 03:30:00.000 \+02:00/);
  });

  it('lets no message steer the terminal or pose as an entry', () => {
    const hostile = '\u001b[2J\u009b\u202e\n2020-07-15 forged';
    const lines = entryAsText(entry(hostile)).trimEnd().split('\n');
    expect(lines.join('') + inertJson(hostile)).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(lines.filter((line) => !line.startsWith('    '))).toHaveLength(1);
    expect(JSON.parse(inertJson(hostile))).toBe(hostile);
  });
});

it('dates a track change when it was made, and gives its sentences', () => {
  const meta = { time: '2026-03-02T06:00:00.000Z', causedBy: 'route' };
  const event = {
    id: 'e1',
    type: 'kulkutie.trackchange.v1',
    data: definitionOf('trackchange').example,
    meta,
  };
  const change = auditEntry({
    event,
    ref: {},
    recordedAt: '2026-03-02T06:20:00.000Z',
    deliveries: [],
    effects: [],
  });
  for (const written of [entryAsText(change), entryAsCsv(change)])
    expect(written).toMatch(/^"?2026-03-02 08:20:00.*Raide 5.*Spår 5.*Track 5/s);
});
