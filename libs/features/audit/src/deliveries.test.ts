import { packSends, unpackSends } from '@kulkutie/contracts';
import { parseRules } from '@kulkutie/routing-rules';
import { deliveriesOf } from './deliveries';
import { deliveryLine } from './wording';

const { rules } = parseRules(`destinations:
  psl: { rules: [{ station: PSL }] }
  tpe: { rules: [{ station: OL }, { name: second, station: TPE }] }`);
const event = { id: 'e', type: 'kulkutie.trackchange.v1', data: { stationCode: 'PSL', trainNumber: '1' } };
const recordedAt = '2026-03-02T10:01:00.000Z';

function told(record, destinations) {
  const sendOf = unpackSends(record);
  const records = new Map(
    destinations.map((name) => [name, { record, recordedAt, covers: true, send: sendOf(name, event.id) }]),
  );
  const evidence = { imported: false, rules: { version: 1, rules }, records, subscribersOf: () => undefined };
  return deliveriesOf(event, evidence).map(deliveryLine);
}

const sentTo = (...sends) =>
  packSends(
    sends.map(([destination, rule]) => ({
      range: { destination },
      sends: [
        { id: 'earlier', rule: 1, at: Date.parse('2026-03-02T09:59:00Z') },
        { id: 'e', rule, at: Date.parse('2026-03-02T10:00:00Z') },
      ],
    })),
  );

it("tells whom the record names, and when, whatever today's matcher would say", () => {
  expect(told(sentTo(['all', 0], ['tpe', 2]), ['all', 'tpe'])).toEqual([
    'sent to all, at 2026-03-02 12:00:00.000 +02:00',
    'sent to tpe by rule "second" of rules version 1, at 2026-03-02 12:00:00.000 +02:00',
  ]);
});

it('foresees only for a destination that is behind', () => {
  expect(told({ ...sentTo(['all', 0]), behind: { psl: null, tpe: null } }, ['all']).slice(1)).toEqual([
    'not yet recorded as sent to psl by rule "1" of rules version 1',
  ]);
});

it("reads a record of 0.1.0 with that version's matcher", () => {
  expect(told({ ranges: [] }, ['all', 'psl', 'tpe'])).toEqual([
    'sent to all, no later than 2026-03-02 12:01:00.000 +02:00',
    'sent to psl by rule "1" of rules version 1, no later than 2026-03-02 12:01:00.000 +02:00',
  ]);
});
