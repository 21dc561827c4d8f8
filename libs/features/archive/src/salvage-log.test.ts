import { readFileSync, writeFileSync } from 'node:fs';
import { openEventLog, seal as sealEvent, type SealedEvent, unseal } from '@kulkutie/event-log';
import Database from 'better-sqlite3';
import { verifyExport } from './export-file';
import { salvageLog } from './salvage-log';
import { exportText, fileOf, logOf, newLogFile, sampleEvents } from './sample-log.fixture';

const PAGE = 8192;

async function fileWith(events: SealedEvent[]): Promise<string> {
  const file = newLogFile();
  await (await logOf(events, `sqlite:${file}`)).close();
  return file;
}

/** Whatever was lost, the rest must pass every check. */
async function salvage(file: string) {
  let text = '';
  const result = await salvageLog(
    (onDamage) => openEventLog(`sqlite:${file}`, { mustExist: true, onDamage }),
    async (parts) => {
      for await (const part of parts) text += part;
    },
  );
  expect(await verifyExport(fileOf(text, 65_536))).toMatchObject({ damage: undefined, seal: result.seal });
  return {
    ...result,
    text,
    saved: text
      .trim()
      .split('\n')
      .slice(1, -1)
      .map((line) => JSON.parse(line)),
  };
}

it('is an export, if nothing is damaged', async () => {
  const file = await fileWith(sampleEvents());
  const text = (await exportText(await logOf([], `sqlite:${file}`))).replace(/,"bookmark":.*?}/, '');
  expect(await salvage(file)).toMatchObject({ text, lost: [], unreadable: [], rewritten: 0 });
});

it.each(sampleEvents().map((event, index) => [index + 1, event] as const))(
  'saves all but event %i, whether that is changed or cannot be unpacked',
  async (number, { stream, revision, id }) => {
    for (const [change, code] of [
      ["type = 'x'", 'changed'],
      ["packed = x'09'", 'unreadable'],
    ]) {
      const file = await fileWith(sampleEvents());
      new Database(file).exec(`UPDATE events SET ${change} WHERE position = ${number}`).close();
      const { lost, saved } = await salvage(file);
      expect(lost).toEqual([{ stream, revision, code }]);
      const others = sampleEvents().filter((event) => event.id !== id);
      expect(saved.map((event) => event.id)).toEqual(others.map((event) => event.id));
    }
  },
);

it('tells in a rewritten event what it was', async () => {
  const events = sampleEvents();
  const file = await fileWith(events);
  new Database(file).exec('DELETE FROM events WHERE position IN (5, 9)').close();
  const { saved } = await salvage(file);
  const was = ({ revision, hash }: SealedEvent) => ({ revision, hash });
  expect(saved[4].meta.salvaged).toEqual({ ...was(events[5]!), lostCause: events[4]!.id });
  expect(saved[7]).toMatchObject({
    revision: 0,
    data: unseal(events[9]!).data,
    meta: { salvaged: was(events[9]!) },
  });
});

it('loses only the events of a zeroed page, wherever that is', async () => {
  const events: SealedEvent[] = [];
  for (let n = 0; n < 300; n++)
    events.push(
      sealEvent(`train-${n % 7}`, events[n - 7], { id: `${n}`, type: 't', data: n, meta: { time: '' } }),
    );
  const file = await fileWith(events);
  const db = new Database(file);
  const pages = db
    .prepare(
      "SELECT pageno, iif(name = 'events', ncell, 0) FROM dbstat WHERE pagetype = 'leaf' AND pageno > 1",
    )
    .raw()
    .all();
  db.close();
  expect(pages.length).toBeGreaterThan(3);
  for (const [page, count] of pages as [number, number][]) {
    const copy = newLogFile();
    writeFileSync(copy, readFileSync(file).fill(0, (page - 1) * PAGE, page * PAGE));
    const { lost, saved } = await salvage(copy);
    expect([lost.length, saved.length]).toEqual([count, 300 - count]);
  }
});
