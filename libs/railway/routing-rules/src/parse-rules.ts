import { isSeq } from 'yaml';
import { quote } from '@kulkutie/basics';
import { type Condition, CONDITION_KEYS, conditionFaults, readCondition, stateFault } from './conditions';
import { type Destination, EVERYTHING, type Rule, type Rules } from './rules';
import { type Entry, type RulesFault, RulesFile } from './rules-file';

export type ParsedRules =
  { readonly ok: true; readonly rules: Rules } | { readonly ok: false; readonly errors: RulesFault[] };

/** Each destination is a JetStream stream. */
const MAX_DESTINATIONS = 100;

// Lower case only, as the name is also a folder's, and some disks do not tell `Miku` from `miku`.
const DESTINATION_NAME = /^[a-z][a-z0-9_-]{0,31}$/;

/** Reads the text of a rules file, and finds every fault in it. A log may hold rules that a file may not. */
export function parseRules(text: string, source: 'file' | 'log' = 'file'): ParsedRules {
  const file = new RulesFile(text);
  const destinations = file.root ? readDestinations(file, file.root) : [];
  const faults = source === 'log' ? file.faults : [...file.faults, ...file.idleRules];
  const errors = faults.toSorted((a, b) => a.line - b.line);
  return errors.length > 0 ? { ok: false, errors } : { ok: true, rules: { destinations } };
}

function readDestinations(file: RulesFile, root: Entry): Destination[] {
  const list = file.fields(root, ['destinations'], 'destinations')?.destinations;
  const entries = (list && file.entries(list)) ?? [];
  if (list && entries.length > MAX_DESTINATIONS) {
    file.fault(list, `has ${entries.length} destinations; the limit is ${MAX_DESTINATIONS}`);
  }
  return entries.map((entry) => readDestination(file, entry));
}

function readDestination(file: RulesFile, entry: Entry): Destination {
  if (entry.key === EVERYTHING) file.fault(entry, 'is built in and gets every event; choose another name');
  else if (!DESTINATION_NAME.test(entry.key)) {
    file.fault(entry, 'is no destination name; use up to 32 of a-z, 0-9, _ and -, starting with a letter');
  }
  const fields = file.fields(entry, ['description', 'withhold', 'rules'], 'rules');
  if (fields?.rules && !isSeq(fields.rules.node)) {
    file.fault(fields.rules, 'must be a list, with "- " before each rule; [] sends nothing');
  }
  const description = fields?.description && file.text(fields.description);
  const withhold = fields?.withhold && file.text(fields.withhold);
  if (fields?.withhold && withhold && withhold.toLowerCase() !== 'freetext')
    file.fault(fields.withhold, `is ${quote(withhold)}; it must be freeText`);
  const names = new Set<string>();
  const rules = (fields?.rules ? file.items(fields.rules) : []).map((item, index) => {
    const rule = readRule(file, item, index + 1);
    if (names.has(rule.name)) file.fault(item, `is named "${rule.name}", as an earlier rule is`);
    names.add(rule.name);
    return rule;
  });
  return {
    name: entry.key,
    ...(description ? { description } : {}),
    ...(withhold ? { withhold: 'freeText' } : {}),
    rules,
  };
}

function readRule(file: RulesFile, entry: Entry, number: number): Rule {
  const fields = file.fields(entry, ['name', ...CONDITION_KEYS]) ?? {};
  const conditions: Condition[] = [];
  for (const key of CONDITION_KEYS) {
    const field = fields[key];
    if (!field) continue;
    const items = isSeq(field.node) ? file.items(field) : [field];
    if (items.length === 0) file.fault(field, 'is an empty list, which nothing matches');
    const texts = items.flatMap((item) => {
      const text = file.text(item);
      return text === undefined ? [] : [{ text, refuse: (why: string): void => file.fault(item, why) }];
    });
    conditions.push(readCondition(key, texts));
  }
  for (const { key, why } of conditionFaults(conditions)) file.fault(fields[key] ?? entry, why);
  const idle = stateFault(conditions);
  if (idle) file.fault(fields.state ?? entry, idle, file.idleRules);
  return { name: (fields.name && file.text(fields.name)) ?? String(number), conditions };
}

/** The rules that an event of the log put in force. They were checked then, so a failure means a damaged log. */
export function rulesOf(
  event: { readonly data: string },
  Failure: new (message: string) => Error = Error,
): Rules {
  const { version, text } = JSON.parse(event.data) as { version: number; text: string };
  const parsed = parseRules(text, 'log');
  if (parsed.ok) return parsed.rules;
  throw new Failure(`the recorded rules of version ${version} cannot be read: ${parsed.errors[0]?.message}`);
}
