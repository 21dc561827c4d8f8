import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import { eventId, RULES_APPLIED, RULES_STREAM, type RulesApplied } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, type Position, seal, type SealedEvent, type StoredEvent } from '@kulkutie/event-log';
import { parseRules, type Rules, rulesOf, sameRules } from '@kulkutie/routing-rules';
import { CannotStart, EVENT_LOG, LOGGER, type Logger, SETTINGS } from '@kulkutie/runtime';
import { readTextFile, rulesFileOf, type Settings } from '@kulkutie/settings';

/** The first rules hold from the start of the log, and are the same event in every log that has the same file. */
const THE_BEGINNING = new Date(0).toISOString();

export function rulesEvent(previous: SealedEvent | undefined, text: string, by?: string): SealedEvent {
  const data: RulesApplied = { version: previous ? previous.revision + 2 : 1, text, by };
  const time = previous ? new Date().toISOString() : THE_BEGINNING;
  const id = eventId('rules', data.version, time, text);
  return seal(RULES_STREAM, previous, { id, type: RULES_APPLIED, data, meta: { time } });
}

function firstRulesIn(file: string): string {
  try {
    const text = readTextFile(file);
    const parsed = parseRules(text);
    if (parsed.ok) return text;
    throw new Error(parsed.errors.map(({ line, message }) => `${file}, line ${line}: ${message}`).join('; '));
  } catch (error) {
    throw new CannotStart(`--rules cannot be used: ${messageOf(error)}`);
  }
}

/** Every version of the rules, as a destination that is behind needs those of its own place in the log. */
@Injectable()
export class RulesHistory {
  private events: StoredEvent[] = [];
  private readonly parsed: Rules[] = [];

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(EVENT_LOG) private readonly log: EventLog,
  ) {}

  /** A log that has no rules gets those of the rules file. */
  async load(): Promise<void> {
    const file = rulesFileOf(this.settings);
    while ((this.events = await this.log.read(RULES_STREAM)).length === 0)
      await this.log.append([{ events: [rulesEvent(undefined, firstRulesIn(file))] }]);
    const inFile = this.events.length === 1 && existsSync(file) ? parseRules(readTextFile(file)) : undefined;
    if (inFile?.ok && !sameRules(inFile.rules, this.at('').rules))
      this.logger.warn(`${file} differs from the rules in force; \`kulkutie rules apply\` puts it in force`);
  }

  add(event: StoredEvent): Rules {
    this.events[event.revision] = event;
    return this.at(event.position).rules;
  }

  at(position: Position): { version: number; rules: Rules } {
    const index = Math.max(
      0,
      this.events.findLastIndex((event) => event.position <= position),
    );
    return { version: index + 1, rules: (this.parsed[index] ??= rulesOf(this.events[index] as StoredEvent)) };
  }
}
