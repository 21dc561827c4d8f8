import { isObject } from 'class-validator';
import {
  complaintAbout,
  type Dto,
  fieldNamesOf,
  type FieldType,
  hasEnough,
  isBlank,
  nested,
  pathOf,
  quote,
  readFields,
} from '@kulkutie/basics';
import type { Extensible } from '../location';
import { RUMA_KEYS } from '../ruma-keys';
import type { Findings } from './findings';

const OBJECT = nested({});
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
    const key = keys.find((each) => !isBlank(this.left.get(each)));
    if (key === undefined) {
      this.absent.push(...keys);
      return undefined;
    }
    const value = this.left.get(key);
    this.left.delete(key);
    this.given.add(field);
    return { value, key };
  }

  /** In Digitraffic's form, leaves out a field whose value, or the `part` of it, is not of the type. */
  dropUnfit(field: string, type: FieldType<unknown>, part = (value: unknown): unknown => value): void {
    const value = this.left.get(field);
    if (!this.findings.inDigitrafficForm || isBlank(value) || type.read(part(value)) !== undefined) return;
    this.left.delete(field);
    this.findings.warn(
      'DROPPED_FIELD',
      this.pathTo(field),
      `has ${quote(part(value) ?? null)}, and was left out; that must be ${type.expected}`,
    );
  }

  /** Makes the members of an object fields of this one, named `key.member`. */
  adopt(key: string, members: object): void {
    for (const [member, value] of Object.entries(members)) this.left.set(`${key}.${member}`, value);
  }

  /** Checks the fields that a class declares, and gives those that are right, normalised. */
  fields<T extends object>(shape: Dto<T>): T {
    const values = Object.fromEntries(fieldNamesOf(shape).map((field) => [field, this.take(field)?.value]));
    const { errors, warnings } = this.findings;
    return readFields(shape, values, { path: this.path, errors, warnings });
  }

  /** Reads each item of a list field. */
  items<Item, T>(
    field: string,
    items: readonly unknown[] | undefined,
    type: FieldType<Item>,
    read: (item: Item, path: string) => T,
  ): T[] {
    return (items ?? []).flatMap((item, index) => {
      if (hasEnough(this.findings.errors)) return [];
      const path = pathOf(this.pathTo(field), index);
      const value = type.read(item);
      if (value !== undefined) return [read(value, path)];
      this.findings.reject('ERR1', path, complaintAbout(item, type));
      return [];
    });
  }

  objects<T>(field: string, items: readonly unknown[] | undefined, read: (sent: SentObject) => T): T[] {
    return this.items(field, items, OBJECT, (item, path) => read(new SentObject(item, path, this.findings)));
  }

  /** What has not been taken. Call it last. */
  rest(): Extensible {
    const earlier = isObject(this.left.get('extra')) ? (this.take('extra')?.value as object) : {};
    const entries = [...Object.entries(earlier), ...this.left].filter(([, value]) => !isBlank(value));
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
