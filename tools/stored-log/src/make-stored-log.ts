import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { ACCESS_CHANGED, ACCESS_STREAM, ALL, eventId as idOf } from '@kulkutie/contracts';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { seal as sealEvent } from '@kulkutie/event-log';
import { createLogger, openService, setAside } from '@kulkutie/runtime';
import { packageFile, readSettings } from '@kulkutie/settings';
import { removeFolder, startPlatform, tempFolder, type TestPlatform } from '@kulkutie/testing';
import { answersAt } from './answers';
import { filesIn, type StoredLog } from './stored-log';
import {
  FLAGS,
  LAST_DERIVED,
  QUESTIONS,
  SECOND_RULES,
  SEQUELS,
  UNDER_FIRST_RULES,
  UNDER_SECOND_RULES,
} from './story';

/** Plays the story on a real platform, and takes its log. */
export async function makeStoredLog(say: (step: string) => void): Promise<StoredLog> {
  const scratch = tempFolder();
  say('starting the platform');
  const platform = await startPlatform({ args: [...FLAGS, '--open'] });
  try {
    say('sending the examples');
    await run(platform, 'sender', 'trial', 'mipro');
    const mapping = join(scratch, 'mipro.jsonata');
    writeFileSync(mapping, '$merge([$, { "clientSystem": "MIPRO" }])');
    await run(platform, 'mapping', 'apply', 'mipro', 'routeset', mapping);
    await platform.send('routeset', readFileSync(packageFile('examples', 'route-set.json')), {
      sender: 'mipro',
    });
    await run(platform, 'sender', 'live', 'mipro');
    await run(platform, 'mapping', 'remove', 'mipro', 'routeset');
    const midway = await play(platform, scratch);
    await platform.halt();

    say('taking the log');
    const exportFile = join(scratch, 'export.jsonl');
    const { seal } = JSON.parse(await run(platform, 'export', '--json', exportFile)) as { seal: string };
    const logFile = join(platform.dataDir, 'log.sqlite');
    if (existsSync(`${logFile}-wal`)) throw new Error('the log is still open, so its file is not whole');
    const sqlite = readFileSync(logFile);
    const eventStore = await inEventStore(platform, exportFile, join(scratch, 'eventstore'));

    say('asking over HTTP');
    await platform.start();
    const answers = await answersAt(platform.httpUrl, [
      ...QUESTIONS,
      `/track-changes/2026-03-02/27?asOf=${midway}`,
    ]);
    return {
      sqlite,
      eventStore,
      exported: readFileSync(exportFile),
      archived: await archivedCopy(platform, sqlite, scratch),
      expected: { seal, answers, sequels: SEQUELS },
    };
  } finally {
    await platform.stop();
    removeFolder(scratch);
  }
}

/** Gives a moment between the two sets of rules. */
async function play(platform: TestPlatform, scratch: string): Promise<string> {
  const all = await platform.collect(ALL);
  for (const [kind, payload] of UNDER_FIRST_RULES) await platform.send(kind, payload, { sender: 'esko' });
  const [change] = await all.take(1, 'trackchange');
  if (change) await pretendSetAside(platform, change.id);

  const rules = join(scratch, 'rules.yaml');
  writeFileSync(rules, SECOND_RULES);
  await run(platform, 'rules', 'apply', rules);
  for (const step of ['pause', 'resume']) await run(platform, 'sender', step, 'esko');
  const midway = new Date().toISOString();

  for (const [kind, payload] of UNDER_SECOND_RULES) await platform.send(kind, payload, { sender: 'esko' });
  for (const [kind, station] of Object.entries(LAST_DERIVED)) {
    await all.take(1, ({ subject }) => subject.includes(`.${kind}.${station}.`));
  }
  const [conflict] = await all.take(1, 'conflict');
  await platform.send('acknowledgement', { eventId: conflict?.id, note: 'Seen' }, { sender: 'maija' });
  await all.take(1, 'acknowledgement');
  const [restriction] = await all.take(1, 'restriction');
  await run(platform, 'erase', 'event', restriction?.id ?? '', '--reason', 'Request 114');
  await all.take(1, 'erasure');
  all.stop();
  return midway;
}

/** No known message makes a service fail, so this calls what a failing service would. The story has no access file, so it stages a change of that too. */
async function pretendSetAside({ dataDir, nc }: TestPlatform, eventId: string): Promise<void> {
  const settings = readSettings({ KULKUTIE_DATA: dataDir });
  const logger = createLogger('conflicts', 'silent');
  const service = openService('conflicts', settings, logger, nc, await jetstreamManager(nc));
  await setAside(service, eventId, new Error('a failure staged for the stored log'));
  const log = await service.log();
  const time = new Date().toISOString();
  const data = { by: 'operator@host', changedAt: time, entries: { 'token desk': { roles: ['reader'] } } };
  const change = { id: idOf('access', time), type: ACCESS_CHANGED, data, meta: { time } };
  await log.append([{ events: [sealEvent(ACCESS_STREAM, undefined, change)] }]);
  await log.close();
}

async function archivedCopy(
  platform: TestPlatform,
  sqlite: Buffer,
  scratch: string,
): Promise<StoredLog['archived']> {
  const [file, folder] = [join(scratch, 'copy.sqlite'), join(scratch, 'archived')];
  writeFileSync(file, sqlite);
  await run(platform, 'archive', folder, '--before', new Date().toISOString(), '--log-url', `sqlite:${file}`);
  await run(platform, 'export', join(folder, 'export.jsonl'), '--log-url', `sqlite:${file}`);
  return filesIn(folder);
}

async function inEventStore(platform: TestPlatform, exportFile: string, file: string): Promise<Buffer> {
  const server = await startEsdbStandIn({ file });
  await run(platform, 'import', exportFile, '--log-url', server.url).finally(() => server.stop());
  return readFileSync(file);
}

async function run(platform: TestPlatform, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await platform.cli(args);
  if (code !== 0) throw new Error(`kulkutie ${args.join(' ')} failed: ${stdout}${stderr}`);
  return stdout;
}
