import { subjects } from '@kulkutie/contracts';
import { itemsOf, toJsonThatFits } from '@kulkutie/decoder';

let sequence = 0;

export function received(kind, sender, data) {
  const payload = { subject: subjects.in(kind, sender), data, at: Date.now(), sequence: ++sequence };
  return itemsOf(payload).map((item) => JSON.parse(toJsonThatFits(item)));
}
