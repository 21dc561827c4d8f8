import { readFileSync } from 'node:fs';
import { REJECTED } from '@kulkutie/contracts';
import { textOf, unseal, whyUnfit } from '@kulkutie/event-log';
import { definitionOf } from '@kulkutie/kinds';
import { received } from './received.fixture';
import { UnitOfWork } from './unit-of-work';
import { Validator } from './validator';

const PHONE = '040 1234567';

async function judged(items) {
  const events = [];
  const append = async (appends) => void events.push(...appends.flatMap((one) => one.events));
  const work = new UnitOfWork({ read: async () => [], append });
  return { events, verdicts: await new Validator(work, {}, 0).validate(items) };
}

it('rejects a message that is too large to keep, and keeps its start', async () => {
  const bytes = Buffer.from('x'.repeat(2_000_000));
  const [event] = (await judged(received('routeset', 'esko', bytes))).events;
  expect(whyUnfit(event)).toBeUndefined();
  expect(unseal(event)).toMatchObject({
    type: REJECTED,
    meta: { origin: { cutFrom: { length: bytes.length } } },
  });
});

it.each(['trackwork', 'restriction'])("keeps a %s's free text out of every body", async (kind) => {
  const example = JSON.parse(
    readFileSync(new URL(`../../../../${definitionOf(kind).example}`, import.meta.url), 'utf8'),
  );
  const sent = [
    { ...example, version: 1, description: `Soita ${PHONE}` },
    { ...example, version: 2, description: `Soita heti ${PHONE}`, [PHONE]: PHONE },
    { ...example, version: 3, state: PHONE },
  ];
  const { events, verdicts } = await judged(received(kind, 'ruma', Buffer.from(JSON.stringify(sent))));

  expect(verdicts.map(({ verdict }) => verdict.status)).toEqual(['accepted', 'accepted', 'rejected']);
  expect(events).toHaveLength(3);
  for (const event of events) {
    expect(event.data + event.meta).not.toContain(PHONE);
    expect(textOf(event).data).toContain(PHONE);
    expect(String(event.attachments.original)).toContain(PHONE);
  }
});
