import { differencesBetween } from './differences';
import { withoutFreeText, withoutRemoved } from './free-text';

const PHONE = '040 000 0000';
const places = [
  { description: `Call ${PHONE}` },
  { additionalInformation: PHONE },
  { extra: { phone: PHONE } },
  { workParts: [{ partIndex: 1, description: PHONE }] },
  { workParts: [{ partIndex: 1, extra: { contacts: [{ phone: PHONE }] } }] },
];
const reworded = (fields) => JSON.parse(JSON.stringify(fields).replace(PHONE, 'the desk'));

it.each(places)('never repeats what a version took out of %j', (fields) => {
  for (const next of [{}, { workParts: [] }, reworded(fields)]) {
    const differences = differencesBetween(fields, next).map(withoutRemoved);
    expect(differences).not.toEqual([]);
    expect(JSON.stringify(differences)).not.toContain(PHONE);
  }
});

it.each(places)('withholds %j, also from the differences', (fields) => {
  for (const earlier of [{}, { workParts: [] }, reworded(fields)]) {
    const change = { differences: differencesBetween(earlier, fields) };
    const sent = withoutFreeText({ ...fields, state: 'ACTIVE', change });
    expect(sent.state).toBe('ACTIVE');
    expect(JSON.stringify(sent)).not.toContain(PHONE);
  }
});
