import { readFileSync } from 'node:fs';
import { textOf } from '@kulkutie/event-log';
import { definitionOf } from '@kulkutie/kinds';
import { dryRunItems } from './dry-run';
import { UnitOfWork } from './unit-of-work';
import { Validator } from './validator';

const PHONE = '040 1234567';

it.each(['trackwork', 'restriction'])("keeps a %s's free text out of every body", async (kind) => {
  const example = JSON.parse(
    readFileSync(new URL(`../../../../${definitionOf(kind).example}`, import.meta.url), 'utf8'),
  );
  const sent = [
    { ...example, version: 1, description: `Soita ${PHONE}` },
    { ...example, version: 2, description: `Soita heti ${PHONE}`, [PHONE]: PHONE },
    { ...example, version: 3, state: PHONE },
  ];
  const events = [];
  const log = {
    read: async () => [],
    append: async (appends) => void events.push(...appends.flatMap((one) => one.events)),
  };
  const items = dryRunItems(kind, 'ruma', Buffer.from(JSON.stringify(sent)));
  const verdicts = await new Validator(new UnitOfWork(log), {}, 0).validate(items);

  expect(verdicts.map(({ verdict }) => verdict.status)).toEqual(['accepted', 'accepted', 'rejected']);
  expect(events).toHaveLength(3);
  for (const event of events) {
    expect(event.data + event.meta).not.toContain(PHONE);
    expect(textOf(event).data).toContain(PHONE);
    expect(String(event.attachments.original)).toContain(PHONE);
  }
});
