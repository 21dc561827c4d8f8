import { faultsOf, MAX_FAULTS, pathOf, quote } from '@kulkutie/basics';
import type { Extensible } from '../location';
import { RUMA_KEYS } from '../ruma-keys';
import { complaintAbout, formatsOf } from './field-decorators';
import type { Findings } from './findings';
import { type Format, object } from './formats';
import { isObject, validateSync } from 'class-validator';

// Past this, more faults would not be listed anyway, and a huge faulty list gets a quick answer.
const ENOUGH_FAULTS = MAX_FAULTS * 10;

const isAbsent = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '');

const loosely = (key: string): string => key.toLowerCase().replace(/[\s_-]|s$/g, '');

/** The same content gives the same text, whatever order the sender wrote its keys in. */
function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isObject(value)) return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, member]) => [key, withSortedKeys(member)]));
}

/** One JSON object of a message in either form. Fields are taken out of it, and what is left is its `extra`. */
export class SentObject {
  private readonly left: Map<string, unknown>;
  private readonly given = new Set<string>();
  private readonly absent: string[] = [];

  constructor(
    raw: object,
    readonly path: string,
    readonly findings: Findings,
  ) {
    this.left = new Map(Object.entries(raw));
  }

  pathTo(field: string): string {
    return pathOf(this.path, field);
  }

  has(key: string): boolean {
    return this.left.has(key);
  }

  /** Whether a field that has been taken had a value, right or wrong. */
  gave(field: string): boolean {
    return this.given.has(field);
  }

  take(field: string): { readonly value: unknown; readonly key: string } | undefined {
    const keys = [field, ...(RUMA_KEYS.get(field) ?? [])];
    const key = keys.find((each) => !isAbsent(this.left.get(each)));
    if (key === undefined) {
      this.absent.push(...keys);
      return undefined;
    }
    const value = this.left.get(key);
    this.left.delete(key);
    this.given.add(field);
    return { value, key };
  }

  /** Makes the members of an object fields of this one, named `key.member`. */
  adopt(key: string, members: object): void {
    for (const [member, value] of Object.entries(members)) this.left.set(`${key}.${member}`, value);
  }

  /** Checks the fields that a class declares, and gives those that are right, normalised. */
  fields<T extends object>(Fields: new () => T): T {
    const sent = new Fields();
    const formats = [...formatsOf(sent)];
    const values = Object.fromEntries(formats.map(([field]) => [field, this.take(field)?.value]));
    this.findings.errors.push(...faultsOf(validateSync(Object.assign(sent, values)), this.path));
    return Object.fromEntries(formats.map(([field, format]) => [field, format.read(values[field])])) as T;
  }

  /** Reads each item of a list field. */
  items<T>(
    field: string,
    items: readonly unknown[] | undefined,
    format: Format,
    read: (item: unknown, path: string) => T,
  ): T[] {
    return (items ?? []).flatMap((item, index) => {
      if (this.findings.errors.length > ENOUGH_FAULTS) return [];
      const path = pathOf(this.pathTo(field), index);
      const value = format.read(item);
      if (value !== undefined) return [read(value, path)];
      this.findings.reject('ERR1', path, complaintAbout(item, format));
      return [];
    });
  }

  objects<T>(field: string, items: readonly unknown[] | undefined, read: (sent: SentObject) => T): T[] {
    return this.items(field, items, object, (item, path) =>
      read(new SentObject(item as object, path, this.findings)),
    );
  }

  /** What has not been taken. Call it last. */
  rest(): Extensible {
    const earlier = isObject(this.left.get('extra')) ? (this.take('extra')?.value as object) : {};
    const entries = [...Object.entries(earlier), ...this.left].filter(([, value]) => !isAbsent(value));
    if (entries.length === 0) return {};
    this.warnOfMisspellings(entries.map(([key]) => key));
    return { extra: withSortedKeys(Object.fromEntries(entries)) as Record<string, unknown> };
  }

  /** Unnoticed, `enddate` would make a restriction endless, and `identifierRange` would close a whole station. */
  private warnOfMisspellings(keys: readonly string[]): void {
    const absent = new Map(this.absent.map((key) => [loosely(key), key]));
    for (const key of keys) {
      const meant = absent.get(loosely(key));
      if (meant === undefined) continue;
      const complaint = `is missing, and ${quote(key)} is not read in its place but only kept in extra`;
      this.findings.warn('MISSPELLED_FIELD', this.pathTo(meant), complaint);
    }
  }
}
