import { existsSync } from 'node:fs';
import { eventId, RULES_APPLIED, RULES_STREAM, type RulesApplied } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, seal, type SealedEvent, type StoredEvent, unseal } from '@kulkutie/event-log';
import { parseRules, type Rules, sameRules } from '@kulkutie/routing-rules';
import { CannotStart, type ServiceContext } from '@kulkutie/runtime';
import { readTextFile, rulesFileOf } from '@kulkutie/settings';

/** The first rules hold from the start of the log, and are the same event in every log that has the same file. */
const THE_BEGINNING = new Date(0).toISOString();

export function rulesEvent(previous: SealedEvent | undefined, text: string): SealedEvent {
  const data: RulesApplied = { version: previous ? previous.revision + 2 : 1, text };
  const time = previous ? new Date().toISOString() : THE_BEGINNING;
  const id = eventId('rules', data.version, time, text);
  return seal(RULES_STREAM, previous, { id, type: RULES_APPLIED, data, meta: { time } });
}

function rulesOfText(text: string, source: string): Rules {
  const parsed = parseRules(text);
  if (parsed.ok) return parsed.rules;
  throw new Error(parsed.errors.map(({ line, message }) => `${source}, line ${line}: ${message}`).join('; '));
}

export function rulesOf(event: SealedEvent): Rules {
  const { version, text } = unseal<RulesApplied>(event).data;
  return rulesOfText(text, `rules version ${version}`);
}

function firstRulesIn(file: string): string {
  try {
    const text = readTextFile(file);
    rulesOfText(text, file);
    return text;
  } catch (error) {
    throw new CannotStart(`--rules cannot be used: ${messageOf(error)}`);
  }
}

/** Every version of the rules, oldest first. A log that has none gets those of the rules file. */
export async function readOrSeedRules(
  log: EventLog,
  { settings, logger }: ServiceContext,
): Promise<[StoredEvent, ...StoredEvent[]]> {
  const file = rulesFileOf(settings);
  let [first, ...later] = await log.read(RULES_STREAM);
  while (!first) {
    await log.append([{ events: [rulesEvent(undefined, firstRulesIn(file))] }]);
    [first, ...later] = await log.read(RULES_STREAM);
  }
  const inFile = later.length === 0 && existsSync(file) ? parseRules(readTextFile(file)) : undefined;
  if (inFile?.ok && !sameRules(inFile.rules, rulesOf(first))) {
    logger.warn(`${file} differs from the rules in force; \`kulkutie rules apply\` puts it in force`);
  }
  return [first, ...later];
}
