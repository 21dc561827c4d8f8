import { readFileSync } from 'node:fs';
import { fault } from '@kulkutie/basics';
import { asRead } from '@kulkutie/event-log';
import { definitionOf, INPUT_KINDS, inputDefinitionOf, isInputKind, KINDS } from '@kulkutie/kinds';
import { factsOf, matchRules, parseRules } from '@kulkutie/routing-rules';
import { dryRunValidator } from './dry-run';
import { received } from './received.fixture';
import { UnitOfWork } from './unit-of-work';
import { Validator } from './validator';

function items(kind, sent = definitionOf(kind).example) {
  const bytes =
    typeof sent === 'string'
      ? readFileSync(new URL(`../../../../${sent}`, import.meta.url))
      : Buffer.from(JSON.stringify(sent));
  return received(kind, 'test', bytes);
}

/** A log with each input kind's example, in the registry's order. */
async function loggedExamples() {
  const events = [];
  const log = {
    read: async (stream, { from = 0 } = {}) =>
      events
        .filter((event) => event.stream === stream)
        .slice(from)
        .map((event) => asRead(event, 'text')),
    append: async (appends) => void events.push(...appends.flatMap((append) => append.events)),
  };
  await new Validator(new UnitOfWork(log), {}, 0).validate(INPUT_KINDS.flatMap((kind) => items(kind)));
  return { log, events };
}

const verdicts = async (validator, sent) => (await validator.validate(sent)).map(({ verdict }) => verdict);

it.each(KINDS)('the example of %s is logged, routed, filed and summarised', async (kind) => {
  const { example, filing, summary, tailLine = summary } = definitionOf(kind);
  const { events } = await loggedExamples();
  const data = isInputKind(kind)
    ? JSON.parse(
        asRead(
          events.find(({ type }) => type === `kulkutie.${kind}.v1`),
          'text',
        ).data,
      )
    : example;
  const { rules } = parseRules(`destinations:\n  mine:\n    rules:\n      - kind: ${kind}\n`);
  expect(matchRules(rules, factsOf(kind, data)).map(({ destination }) => destination)).toEqual([
    'all',
    'mine',
  ]);
  // An element is found through the register.
  expect(filing(data).keys.length > 0).toBe(kind !== 'elements');
  for (const line of [summary(data), tailLine(data)]) expect(line).not.toMatch(/^$|undefined|\[object|\n/);
});

describe.each(INPUT_KINDS)('%s', (kind) => {
  it('is a duplicate the second time, and a dry run logs nothing', async () => {
    const { log, events } = await loggedExamples();
    const ids = events.map(({ id }) => id);
    const [verdict] = await verdicts(dryRunValidator({}, log), [...items(kind), ...items(kind, {})]);
    expect(verdict.status).toBe('duplicate');
    expect(ids).toContain(verdict.id);
    expect(events).toHaveLength(ids.length);
  });

  it('is rejected when it is empty, with a field named', async () => {
    const [{ status, errors }] = await verdicts(dryRunValidator({}), items(kind, {}));
    expect(status).toBe('rejected');
    expect(errors[0].field).not.toBe('');
  });
});

describe('a definition', () => {
  const definition = inputDefinitionOf('routeset');
  const original = { ...definition };
  afterEach(() => Object.assign(definition, { reference: undefined }, original));
  const fail = () => {
    throw new Error('a bug');
  };

  it.each([
    ['check', { check: fail }],
    ['stream', { stream: fail }],
    ['orderingKey', { orderingKey: fail }],
    ['admit', { duplicates: { ...original.duplicates, admit: fail } }],
    ['indexEntry', { duplicates: { ...original.duplicates, indexEntry: fail } }],
    ['about', { about: fail, check: () => ({ ok: false, errors: [], warnings: [] }) }],
  ])('whose %s throws gives a rejection', async (_, parts) => {
    Object.assign(definition, parts);
    expect(await verdicts(dryRunValidator({}), items('routeset'))).toMatchObject([
      { status: 'rejected', errors: [{ code: 'INTERNAL' }] },
    ]);
  });

  it('can ask for the current event of another stream', async () => {
    definition.reference = {
      stream: ({ route }) => `timetable-${route.departureDate}-${route.trainNumber}`,
      faults: (_, train) =>
        train?.trainNumber === '27' ? [] : [fault('NO_RUN', 'trainNumber', 'has no timetable')],
    };
    const sent = ['routeset', 'timetable', 'routeset'].flatMap((kind) => items(kind));
    expect(await verdicts(dryRunValidator({}), sent)).toMatchObject([
      { errors: [{ code: 'NO_RUN' }] },
      { status: 'accepted' },
      { status: 'accepted' },
    ]);
  });
});

describe('an override', () => {
  const sent = {
    trainNumber: '27',
    departureDate: '2026-03-02',
    stationCode: 'PSL',
    action: 'SET',
    track: '7',
    reason: 'Lift',
  };
  const send = async (changes, policy = {}) =>
    verdicts(
      dryRunValidator(policy, (await loggedExamples()).log),
      [changes].flat().flatMap((one) => items('override', { ...sent, ...one })),
    );

  it.each([
    [{ trainNumber: '28' }, 'UNKNOWN_TRAIN', 'trainNumber'],
    [{ stationCode: 'OL' }, 'UNKNOWN_CALL', 'stationCode'],
    [{ scheduledTime: '2026-03-02T01:00:00Z' }, 'UNKNOWN_CALL', 'scheduledTime'],
    [{ track: undefined }, 'ERR1', 'track'],
    [{ track: '6203' }, 'INVALID_FIELD', 'track'],
    [{ reason: ' ' }, 'ERR1', 'reason'],
  ])('with %j is refused with the cause', async (changes, code, field) => {
    expect(await send(changes)).toMatchObject([{ status: 'rejected', errors: [{ code, field }] }]);
  });

  it('is compared with the current one only', async () => {
    const statuses = (await send([{}, {}, { track: '8' }, {}])).map(({ status }) => status);
    expect(statuses).toEqual(['accepted', 'duplicate', 'accepted', 'accepted']);
  });

  it('is refused if another has come since the one that it is based on, but not when it is sent again', async () => {
    const validator = dryRunValidator({}, (await loggedExamples()).log);
    const one = async (more) => (await verdicts(validator, items('override', { ...sent, ...more })))[0];
    const { id: first } = await one({});
    const second = { track: '8', basedOn: first };
    expect([await one(second), await one(second)]).toMatchObject([
      { status: 'accepted' },
      { status: 'duplicate' },
    ]);
    for (const basedOn of [first, 'none'])
      expect((await one({ action: 'RELEASE', basedOn })).errors).toMatchObject([
        { code: 'OLD_VIEW', message: expect.stringContaining('set track 8 for train 27 at PSL') },
      ]);
  });

  it('comes from an operator alone', async () => {
    expect(await send({}, { rightsOf: () => ({ isOperator: false }) })).toMatchObject([
      { errors: [{ code: 'NOT_ALLOWED' }] },
    ]);
  });
});
