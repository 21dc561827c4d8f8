import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import { withoutPassword, withoutSecrets } from './addresses';
import { runningPlatformIn } from './running-platform';
import { flagOf, logUrlOf, type SettingName, type Settings, sqliteFileOf, variableOf } from './settings';
import { readTextFile, replaceFile } from './text-file';

/** A forgotten flag would open the platform, back up another log, or cut the streams. So the folder keeps these. */
interface Memory {
  readonly access?: string;
  readonly logUrl?: string;
  readonly retentionHours?: number;
  readonly signOn?: Readonly<Record<'oidcIssuer' | 'oidcClient' | 'oidcRoles', string | undefined>>;
  /** The flags of `REPEATED` that the last `up` had. */
  readonly flags?: Readonly<Record<string, string>>;
}

const MEMORY = 'folder.json';
const OWN_LOG = 'sqlite:log.sqlite';
/** Hashes cannot show that a log's end is gone. The first two can. */
const MARKS = { seal: 'last-seal.json', newest: 'newest-event.json', erased: 'erased-until.json' };

function memoryOf(data: string): Memory {
  const file = join(data, MEMORY);
  try {
    return existsSync(file) ? { ...(JSON.parse(readTextFile(file)) as Memory) } : {};
  } catch (error) {
    throw new UserError(
      `${file} cannot be read (${messageOf(error)}); mend it, or delete it and give --access, --log-url and --retention-hours again`,
    );
  }
}

/** A file in the folder is named from there, so that a copy of the folder does not work on the original's. */
function pathFrom(data: string, file: string): string {
  const path = relative(data, file);
  return path.startsWith('..') ? resolve(file) : path;
}

function logNameOf(settings: Settings): string {
  const url = logUrlOf(settings);
  const file = sqliteFileOf(url);
  return file ? `sqlite:${pathFrom(settings.data, file)}` : withoutPassword(url);
}

/** The environment, with what the folder remembers in place of what is not given. */
export function recalled(env: NodeJS.ProcessEnv, { data, open }: Settings): NodeJS.ProcessEnv {
  const { access, logUrl = OWN_LOG, retentionHours, signOn } = memoryOf(data);
  const file = sqliteFileOf(logUrl);
  const remembered = Object.entries({
    access: access && !open && resolve(data, access),
    ...(!open && signOn),
    logUrl: logUrl !== OWN_LOG && (file ? `sqlite:${resolve(data, file)}` : logUrl),
    retentionHours,
  }).filter(([name, value]) => value && !env[variableOf(name)]?.trim());
  return { ...env, ...Object.fromEntries(remembered.map(([name, value]) => [variableOf(name), `${value}`])) };
}

/** For a start whose log has proved to be the right one. A replica beside a running `up` has no say. */
export function remember(settings: Settings): void {
  const { data, access, retentionHours } = settings;
  const owner = runningPlatformIn(data)?.pid;
  if (owner !== undefined && owner !== process.pid && owner !== process.ppid) return;
  const before = memoryOf(data);
  const { oidcIssuer, oidcClient } = settings;
  const oidcRoles = settings.oidcRoles?.map(({ group, role }) => `${group}=${role}`).join();
  const signOn = oidcIssuer ? { oidcIssuer, oidcClient, oidcRoles } : undefined;
  const memory: Memory = {
    ...before,
    access: access ? pathFrom(data, access) : before.access,
    signOn: access ? signOn : before.signOn,
    logUrl: logNameOf(settings),
    retentionHours,
  };
  if (JSON.stringify(memory) !== JSON.stringify(before)) save(join(data, MEMORY), memory);
}

/** Forgetting one stops or changes work in silence. They are not recalled, as a copy of the folder must not reach the original's peers. */
// prettier-ignore
const REPEATED: readonly SettingName[] = [
  'natsUrl', 'replicas', 'bridges', 'digitraffic', 'digitrafficFeeds', 'clientSystems', 'passengerCategories', 'emptyTrainTypes',
  'archiveAfterDays', 'eraseAfterDays',
];

/** Refuses an `up` that lacks one that the last had. Returns how to note this one's, once it has started. */
export function requireLastFlags(env: NodeJS.ProcessEnv, settings: Settings): () => void {
  const { data, without = [] } = settings;
  const given = (name: string): string | undefined => env[variableOf(name)]?.trim();
  const bare = (name: string): string => flagOf(name).slice(2);
  const lacking = Object.entries(memoryOf(data).flags ?? {}).filter(
    ([name]) => !given(name) && !without.includes(bare(name)),
  );
  if (lacking.length > 0) {
    throw new UserError(
      `the last start in ${data} had ${lacking.map(([name, value]) => `${flagOf(name)} ${value}`).join(' ')}; ` +
        `give that again, or end it with --without ${lacking.map(([name]) => bare(name)).join()}`,
    );
  }
  const used = REPEATED.filter((name) => given(name) && settings[name] !== undefined);
  const flags = Object.fromEntries(used.map((name) => [name, withoutSecrets(String(settings[name]))]));
  return () => save(join(data, MEMORY), { ...memoryOf(data), flags });
}

function save(file: string, value: unknown): void {
  try {
    replaceFile(file, `${JSON.stringify(value, undefined, 2)}\n`);
  } catch (error) {
    // A service in a container may have no folder, or one that is only for reading.
    if (['ENOENT', 'EROFS', 'EACCES'].includes(codeOf(error) ?? '')) return;
    console.error(`kulkutie: ${file} was not written: ${messageOf(error)}`);
  }
}

/** What the folder knows that its log holds. Of any other log it knows nothing, and keeps nothing. */
export class LogMark<Value> {
  readonly file: string;
  private readonly isOwn: boolean;

  constructor(settings: Settings, name: keyof typeof MARKS) {
    this.file = join(settings.data, MARKS[name]);
    // A login or an option makes no other log.
    const place = (url: string): string => url.replace(/(?<=:\/\/).*@|\?.*/gs, '');
    this.isOwn = place(logNameOf(settings)) === place(memoryOf(settings.data).logUrl ?? OWN_LOG);
  }

  get value(): Value | undefined {
    if (!this.isOwn || !existsSync(this.file)) return undefined;
    try {
      return JSON.parse(readFileSync(this.file, 'utf8')) as Value;
    } catch (error) {
      throw new UserError(`${this.file} cannot be read (${messageOf(error)}); mend it, or delete it`);
    }
  }

  set(value: Value | undefined): void {
    if (!this.isOwn) return;
    if (value !== undefined) save(this.file, value);
    else if (existsSync(this.file)) rmSync(this.file);
  }
}
