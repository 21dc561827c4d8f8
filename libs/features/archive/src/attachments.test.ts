import { eventId } from '@kulkutie/contracts';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { openEventLog, packAttachment, seal as sealEvent, unseal } from '@kulkutie/event-log';
import { hasPostgres, startPostgres } from '@kulkutie/test-postgres';
import Database from 'better-sqlite3';
import { verifyExport } from './export-file';
import { importLog } from './import-log';
import { salvageLog } from './salvage-log';
import { exportText, fileOf, logOf, newLogFile } from './sample-log.fixture';
import { verifyLog } from './verify-log';

const PHONE = '040 1234567';
const meta = { time: '2026-01-01T00:00:00.000Z' };
const events = [];
for (const version of [1, 2, 3]) {
  const data = { version, description: `Soita ${version === 2 ? PHONE : 'ohjaajalle'}` };
  const original = Buffer.from(`Ä ${JSON.stringify(data)}`, version === 3 ? 'latin1' : 'utf8');
  const event = { id: eventId(version), type: 'kulkutie.test.v1', data, meta };
  events.push(
    sealEvent('work', events.at(-1), event, { original, withoutText: { data: { version }, meta } }),
  );
}

const ERASE = 'SET original = NULL, text = NULL WHERE revision = 1';
const stores = {
  async SQLite() {
    const file = newLogFile();
    const erase = () => new Database(file).exec(`UPDATE events ${ERASE}`).close();
    return { url: `sqlite:${file}`, erase, stop() {} };
  },
  async 'the EventStoreDB stand-in'() {
    const server = await startEsdbStandIn();
    const erase = () => server.cluster.store.delete(`attachments-${events[1].id}`);
    return { url: server.url, erase, stop: () => server.stop() };
  },
};
if (await hasPostgres()) {
  stores.PostgreSQL = async () => {
    const server = await startPostgres();
    const erase = () => server.query(`UPDATE kulkutie.events ${ERASE}`);
    return { url: server.url, erase, stop: () => server.stop() };
  };
} else it.skip('removes attachments on PostgreSQL (there is no server)', () => {});

it.each(Object.keys(stores))(
  'on %s, removing attachments leaves every hash and the seal true',
  async (name) => {
    const store = await stores[name]();
    const log = await logOf(events, store.url);
    try {
      const { seal, damage } = await verifyLog(log);
      expect([damage, await exportText(log)]).toEqual([undefined, expect.stringContaining(PHONE)]);

      await store.erase();
      await log.append([{ events }]);

      // A broken hash or seal would be named before this.
      const lost = { code: 'attachment', event: { number: 2 } };
      expect(await verifyLog(log, { seal })).toMatchObject({ seal, damage: lost });
      expect(await exportText(log)).not.toContain(PHONE);
      const read = await log.read('work', { parts: 'original' });
      expect(read.map((event) => [unseal(event).data, Boolean(event.original)])).toEqual([
        [{ version: 1, description: 'Soita ohjaajalle' }, true],
        [{ version: 2 }, false],
        [{ version: 3, description: 'Soita ohjaajalle' }, true],
      ]);
    } finally {
      await log.close();
      await store.stop();
    }
  },
);

it('moves attachments through an export, byte for byte', async () => {
  const url = `sqlite:${newLogFile()}`;
  const file = fileOf(await exportText(await logOf(events)));
  expect(await importLog(file, () => openEventLog(url))).toMatchObject({ added: 3, damage: undefined });
  const read = await (await logOf([], url)).read('work', { parts: 'stored' });
  expect(read.map(({ attachments }) => attachments)).toEqual(events.map(({ attachments }) => attachments));
});

it.each([
  ['changed', (line) => (line.attachments.original.content += ' '), 'changed'],
  ['given another salt', (line) => (line.attachments.text.salt = '00'.repeat(16)), 'changed'],
  ['made a number', (line) => (line.attachments.text = 7), 'changed'],
  ['left out', (line) => delete line.attachments.text, 'attachment'],
])("finds an export's attachment that was %s", async (_name, edit, code) => {
  const lines = (await exportText(await logOf(events)))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  edit(lines[2]);
  const { damage } = await verifyExport(fileOf(lines.map((line) => JSON.stringify(line)).join('\n')));
  expect(damage).toMatchObject({ code, event: { number: 2 } });
});

it('salvages an event whose original was changed, without that', async () => {
  const file = newLogFile();
  const log = await logOf(events, `sqlite:${file}`);
  const forged = packAttachment(Buffer.from('forged'), events[1].data);
  const db = new Database(file);
  db.prepare('UPDATE events SET original = ? WHERE revision = 1').run(forged);
  db.close();
  expect((await verifyLog(log)).damage).toMatchObject({ code: 'changed', event: { number: 2 } });
  let text = '';
  const { lost } = await salvageLog(
    (onDamage) => openEventLog(`sqlite:${file}`, { onDamage }),
    async (parts) => {
      for await (const part of parts) text += part;
    },
  );
  expect(lost).toEqual([{ stream: 'work', revision: 1, code: 'attachment' }]);
  expect(Object.keys(JSON.parse(text.split('\n')[2]).attachments)).toEqual(['text']);
  expect(await verifyExport(fileOf(text))).toMatchObject({ seal: { events: 3 }, damage: undefined });
});
