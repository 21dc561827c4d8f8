import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { FaultyMapping, Mapper, readMapping } from '.';

const AT = Date.parse('2026-03-02T06:25:10Z');
const CASES = {
  loop: '($f := function($n) { $f($n + 1) }; $f(0))',
  deep: '($f := function($n) { 1 + $f($n + 1) }; $f(0))',
  regex: '$match($pad("", 60, "a") & "!", /^(a+)+$/)',
  range: '[1..9999999].[1..9999999]',
  pad: '[1..99].$pad("", 9999999, "ä€")',
  doubling: '$length($reduce([1..28], function($s, $_) { $s & $s }, "x"))',
  large: '$pad("", 2000000)',
  clock: '[$now(), $millis(), $toMillis("10:00", "[H]:[m]"), $toMillis("2026-07-01T00:00:00")]',
  eval: '$eval("1")',
  random: '$random()',
  shuffle: '$shuffle([1, 2])',
  reach:
    '[constructor, __proto__, $lookup($, "constructor"), $sum.implementation.constructor, $process, $require]',
  pollute: '$ ~> | __proto__ | {"leaked": 1} |',
  leaked: '[leaked, {}.leaked, $kept]',
  keep: '$kept := 1',
  function: '{"a": $sum}',
  infinite: '{"a": 1 / 0}',
  error: '$error("no such type")',
  two: '{"a": $error("first"), "b": $error("second")}',
  echo: 'value',
};
const text = Object.entries(CASES).map(([name, body]) => `do = "${name}" ? (${body}) :\n`);
const mapper = new Mapper(`${text.join('')}none`);
const run = (name, value?) => mapper.map({ do: name, value }, AT);
afterAll(() => mapper.rest());

it.each(['loop', 'deep', 'regex', 'range', 'pad', 'doubling', 'large'])(
  'stops the case %s, and maps the messages around it',
  async (name) => {
    expect(await Promise.all([run('echo', 1), run(name), run('echo', 2)])).toEqual([
      { json: '1' },
      { isStopped: true, cause: expect.stringMatching(/^was stopped, as it (ran for|made|took) more than/) },
      { json: '2' },
    ]);
  },
);

it('does not count the time in which the machine does not run it', async () => {
  const slow = new Mapper('$count([1..n].($ + 1))');
  await slow.map({ n: 1 }, AT);
  const result = slow.map({ n: 10_000 }, AT);
  await new Promise((resolve) => setTimeout(resolve, 3));
  slow.child.kill('SIGSTOP');
  setTimeout(() => slow.child.kill('SIGCONT'), 500);
  expect(await result).toEqual({ json: '10000' });
  slow.rest();
});

it('does not blame the message when its process is killed', async () => {
  const cut = run('loop');
  mapper.child.kill('SIGKILL');
  await expect(cut).rejects.toThrow('ended with SIGKILL');
  expect(await run('echo', 'again')).toEqual({ json: '"again"' });
});

it("has the message's time for a clock, and UTC for a zone", async () => {
  expect(JSON.parse((await run('clock')).json)).toEqual([
    '2026-03-02T06:25:10.000Z',
    AT,
    Date.parse('2026-03-02T10:00Z'),
    Date.parse('2026-07-01T00:00Z'),
  ]);
});

it('reaches nothing but its message, and keeps nothing for the next', async () => {
  await Promise.all([run('pollute'), run('keep')]);
  expect([await run('reach'), await run('leaked')]).toEqual([{ json: '[]' }, { json: '[]' }]);
});

it.each([
  ['eval', 'may not use $eval'],
  ['random', 'may not use'],
  ['shuffle', 'may not use'],
  ['function', 'holds a function'],
  ['infinite', 'Infinity'],
  ['error', 'failed at its line 18: no such type'],
  ['two', 'first'],
  ['other', 'gave nothing'],
])('tells why the case %s fails', async (name, cause) => {
  expect(await run(name)).toEqual({ isStopped: false, cause: expect.stringContaining(cause) });
});

describe('a file', () => {
  const folder = tempFolder();
  afterAll(() => removeFolder(folder));
  const read = (content) => {
    writeFileSync(join(folder, 'm.jsonata'), content);
    return readMapping(join(folder, 'm.jsonata'));
  };

  it.each([
    ['{\n"a": b\n"c": d}', ':3: Expected "}"'],
    ['{\r\n"a": b,\r\n', ':2: '],
    ['', ':1: '],
    ['{\n"a": $uppercas(b)\n}', ':2: $uppercas is no function'],
    ['(\n\n$r := $random; $r())', ':3: $random is not allowed'],
    ['a.\n$eval(b)', ':2: $eval is not allowed'],
  ])('is refused with its line: %j', async (content, fault) => {
    const error = await read(content).catch((thrown) => thrown);
    expect([error instanceof FaultyMapping, error.message]).toEqual([
      true,
      expect.stringContaining(`m.jsonata${fault}`),
    ]);
  });

  it('may bind names in every way, and be saved by Windows', async () => {
    const good = '($f := function($x) { $x & "ä" };\na@$s#$i.b[c]#$j.[$f($s), $i, $j, $$.d, $now(), %.e])';
    expect(await read(Buffer.from(`\ufeff${good.replace('\n', '\r\n')}`, 'utf16le'))).toBe(good);
  });
});
