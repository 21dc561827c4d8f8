import { type Fault, printable } from '@kulkutie/basics';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';

export const MAX_RULES_BYTES = 64 * 1024;

export type RulesFault = Fault & { readonly line: number };

/** A value in the file, and where it stands. */
export interface Entry {
  readonly key: string;
  readonly path: string;
  readonly line: number;
  readonly node: unknown;
}

/** Text copied from a web page has no-break spaces, which look like spaces and are none to YAML. */
function tidied(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u00A0', ' ');
}

/** Walks a YAML file, and notes each fault with its line. */
export class RulesFile {
  readonly faults: RulesFault[] = [];
  /** Rules that can be carried out, but never match what they ask for. */
  readonly idleRules: RulesFault[] = [];
  /** Absent if the text is not YAML. */
  readonly root?: Entry;
  private readonly lines = new LineCounter();

  constructor(text: string) {
    const whole = { key: '', path: '', line: 1, node: null };
    if (new TextEncoder().encode(text).length > MAX_RULES_BYTES) {
      this.fault(whole, `is larger than the limit of ${MAX_RULES_BYTES / 1024} KiB`);
      return;
    }
    // In the failsafe schema every value is text, so that train 1E5 and operating point 39.10 stay as written.
    const { contents, errors, warnings } = parseDocument(tidied(text), {
      schema: 'failsafe',
      lineCounter: this.lines,
      prettyErrors: false,
      uniqueKeys: false,
    });
    for (const { code, message, pos } of [...errors, ...warnings].slice(0, 100)) {
      const cause = code === 'MULTIPLE_DOCS' ? 'a second document starts here' : message;
      this.fault({ ...whole, line: this.lines.linePos(pos[0]).line }, `is not valid YAML: ${cause}`);
    }
    if (this.faults.length === 0) this.root = { ...whole, node: contents };
  }

  fault({ path, line }: Entry, what: string, list = this.faults): void {
    const message = printable(`${path || 'the file'} ${what}`);
    list.push({ code: 'INVALID_RULES', field: path, message, line });
  }

  /** The entries of a mapping, whatever their keys. */
  entries(parent: Entry): Entry[] | undefined {
    if (!isMap(parent.node)) return this.refuse(parent, 'must have "key: value" lines');
    const entries = new Map<string, Entry>();
    for (const pair of parent.node.items) {
      const key = isScalar(pair.key) ? String(pair.key.value) : '?';
      const path = parent.path ? `${parent.path}.${key}` : key;
      const entry = { key, path, line: this.lineOf(pair.key, parent), node: pair.value };
      const first = entries.get(key);
      if (first) this.fault(entry, `is already given on line ${first.line}`);
      else entries.set(key, entry);
    }
    return [...entries.values()];
  }

  /** The entries of a mapping that may have only these keys. */
  fields<Key extends string>(
    parent: Entry,
    keys: readonly Key[],
    required?: Key,
  ): Partial<Record<Key, Entry>> | undefined {
    if (required && !isMap(parent.node)) return this.refuse(parent, `must have the key "${required}"`);
    const entries = this.entries(parent);
    if (!entries) return undefined;
    const fields: Partial<Record<Key, Entry>> = {};
    for (const entry of entries) {
      const key = keys.find((known) => known === entry.key);
      if (key) fields[key] = entry;
      else this.fault(entry, `is not a known key; use ${keys.join(', ')}`);
    }
    if (required && !fields[required]) this.fault(parent, `must have the key "${required}"`);
    return fields;
  }

  items(parent: Entry): Entry[] {
    return (isSeq(parent.node) ? parent.node.items : []).map((node, index) => ({
      key: parent.key,
      path: `${parent.path}[${index}]`,
      line: this.lineOf(node, parent),
      node,
    }));
  }

  text(entry: Entry): string | undefined {
    if (entry.node && !isScalar(entry.node)) return this.refuse(entry, 'must be a single value');
    const text = isScalar(entry.node) ? String(entry.node.value ?? '').trim() : '';
    return text || this.refuse(entry, 'is empty; give it a value or leave it out');
  }

  // Aliases are never followed, so a small file cannot grow into a huge one.
  private refuse(entry: Entry, what: string): undefined {
    this.fault(entry, isAlias(entry.node) ? 'is a YAML alias; write the value out' : what);
    return undefined;
  }

  private lineOf(node: unknown, parent: Entry): number {
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]).line : parent.line;
  }
}
