import { statSync } from 'node:fs';
import { RULES_STREAM, type RulesApplied } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';
import { unseal } from '@kulkutie/event-log';
import { applyRules } from '@kulkutie/nats';
import { destinationsOf, MAX_RULES_BYTES, parseRules, type RulesFault } from '@kulkutie/routing-rules';
import { readTextFile, type Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { control } from '../sign-in/platform-api';

export interface Flags {
  json?: boolean;
  drop?: string[];
}

export function check(file: string, flags: Flags): void {
  const parsed = parseRules(readRules(file));
  if (!parsed.ok) return refuse(file, parsed.errors, flags);
  const destinations = destinationsOf(parsed.rules);
  print(
    flags,
    { status: 'valid', destinations },
    `${file} is valid. Destinations: ${destinations.join(', ')}`,
  );
}

export async function apply(file: string, flags: Flags, settings: Settings): Promise<void> {
  const text = readRules(file);
  const parsed = parseRules(text);
  if (!parsed.ok) return refuse(file, parsed.errors, flags);
  const { drop = [] } = flags;
  const kept = drop.find((name) => destinationsOf(parsed.rules).includes(name));
  if (kept) throw new UserError(`--drop names ${kept}, which ${file} keeps; take it out of the file`);
  const query = drop.length > 0 ? `?drop=${encodeURIComponent(drop.join())}` : '';
  const answer = await control(settings, ['PUT', `/rules${query}`, text], (nats, by) =>
    applyRules(nats, { text, drop, by }),
  );
  if (answer.status === 'failed') throw new UserError(`routing could not apply the rules: ${answer.reason}`);
  if (answer.status === 'rejected') return refuse(file, answer.errors, flags);
  const state = answer.status === 'accepted' ? 'now' : 'already';
  const destinations = answer.destinations.join(', ');
  print(
    flags,
    answer,
    `These rules are ${state} in force, as version ${answer.version}. Destinations: ${destinations}`,
  );
}

export async function show(flags: Flags, settings: Settings): Promise<void> {
  const log = await openLog(settings);
  const [stored] = await log.read(RULES_STREAM, { backwards: true, limit: 1 }).finally(() => log.close());
  if (!stored) throw new UserError('the log has no rules yet; they are recorded when routing first starts');
  const { id, data, meta } = unseal<RulesApplied>(stored);
  print(flags, { id, time: meta.time, ...data }, data.text.trimEnd());
}

export function readRules(file: string): string {
  try {
    // In UTF-16 a file is twice the size of its text.
    if (statSync(file).size > 2 * MAX_RULES_BYTES + 2) throw new Error(`it is over ${MAX_RULES_BYTES} bytes`);
    return readTextFile(file);
  } catch (error) {
    throw new UserError(`cannot read ${file}: ${messageOf(error)}`);
  }
}

function refuse(file: string, errors: readonly RulesFault[], flags: Flags): void {
  const lines = errors.map(({ line, message }) => `${file}:${line}: ${message}`);
  print(flags, { status: 'rejected', errors }, lines.join('\n'));
  process.exitCode = 1;
}

function print({ json }: Flags, value: object, text: string): void {
  console.log(json ? JSON.stringify(value) : text);
}
