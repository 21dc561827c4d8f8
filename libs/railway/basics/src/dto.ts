import { plainToInstance, Transform } from 'class-transformer';
import { getMetadataStorage, IS_OPTIONAL, validateSync, type ValidationError } from 'class-validator';
import { hasEnough } from './cap';
import type { Checked, Fault } from './fault';
import { objectOf, type Schema } from './schema';
import { unknownFieldsIn } from './unknown-fields';
import { isBlank, type Sent } from './values';
import { fault, pathOf, quote } from './wording';

// A message's shape is a DTO class. It gives the type, the check, the JSON Schema, and the order of the
// normalised message's keys, on which stored digests depend.

export type Dto<T> = new () => T;
/** Compiles only on a property of the type's values. */
type FieldDecorator<T> = <Name extends string>(prototype: { readonly [N in Name]?: T }, name: Name) => void;

/** What several fields hold, such as a station code. */
export interface FieldType<T> {
  /** Ends the sentence "it must be …". */
  readonly expected: string;
  /** Of the value as it is stored. */
  readonly schema: Schema;
  /** Gives a value its one spelling, or undefined if it has none. */
  readonly normalise: (sent: unknown) => unknown;
  /** class-validator's decorators, which the normalised value must pass. */
  readonly rules: readonly PropertyDecorator[];
  /** One value alone, normalised. Undefined if it is blank or invalid. */
  read(sent: unknown): T | undefined;
}

/** Where an object stands in its message, and the faults found so far. */
export interface Reading {
  readonly path: string;
  readonly errors: Fault[];
  readonly warnings: Fault[];
  /** Fields that are mandatory just here, each with the end of the sentence "it is mandatory …". */
  readonly mandatory?: Readonly<Record<string, string | undefined>>;
}

export interface Field {
  readonly name: string;
  readonly schema: Schema;
  readonly type?: FieldType<unknown>;
  readonly optional: boolean;
  readonly code: string;
  /** Its initial value in the class. */
  readonly otherwise: unknown;
}

/** For `@IsOptional`: the message is worth having without the field, so a faulty value only gets a warning. */
export const DROPPABLE = { context: { code: 'DROPPED_FIELD' } };
/** For `@IsOptional`: the field is mandatory in some places, so its faults have that code. */
export const CONDITIONAL = { context: { code: 'ERR1' } };

const DECLARED = new WeakMap<object, Pick<Field, 'name' | 'schema' | 'type'>[]>();
const FIELDS = new WeakMap<object, Field[]>();

// A value in a box fails every rule. class-transformer also leaves it alone, where it would copy an object
// whole, and call what a sender has put under the key `constructor`.
const boxed = (value: unknown) => (): unknown => value;
const unboxed = (value: unknown): unknown => (typeof value === 'function' ? value() : value);

function declare({ constructor }: object, field: Pick<Field, 'name' | 'schema' | 'type'>): void {
  DECLARED.set(constructor, [...(DECLARED.get(constructor) ?? []), field]);
}

/** A field that is sent. It is mandatory unless it is `@IsOptional`. */
export function Is<T>(type: FieldType<T>): FieldDecorator<T> {
  const normalised = (sent: unknown): unknown =>
    isBlank(sent) ? undefined : (type.normalise(sent) ?? boxed(sent));
  return (prototype, name) => {
    declare(prototype, { name, schema: type.schema, type });
    Transform(({ value }) => normalised(unboxed(value)))(prototype, name);
    for (const rule of type.rules) rule(prototype, name);
  };
}

/** A field that the platform writes, or that the kind's own check reads. */
export function Described(schema: Schema): FieldDecorator<unknown> {
  return (prototype, name) => declare(prototype, { name, schema });
}

export function fieldType<T>(parts: Omit<FieldType<T>, 'read'>): FieldType<T> {
  class Alone {
    readonly value?: T;
  }
  const type: FieldType<T> = {
    ...parts,
    read(sent) {
      // Late, as each decorated class slows every validation a little.
      if (!DECLARED.has(Alone)) Is(type)(Alone.prototype, 'value');
      const alone = plainToInstance(Alone, { value: boxed(sent) });
      return validateSync(alone).length === 0 ? alone.value : undefined;
    },
  };
  return type;
}

/** In the order of the class, after those of its base. */
export function fieldsOf(dto: Dto<object>): readonly Field[] {
  let fields = FIELDS.get(dto);
  if (fields) return fields;
  const rules = getMetadataStorage().getTargetValidationMetadatas(dto, '', true, false);
  const initial = new dto() as Sent;
  const own = (DECLARED.get(dto) ?? []).map((field): Field => {
    const optional = rules.find((rule) => rule.propertyName === field.name && rule.name === IS_OPTIONAL);
    const { code = optional ? 'INVALID_FIELD' : 'ERR1' } = (optional?.context ?? {}) as { code?: string };
    return { ...field, optional: optional !== undefined, code, otherwise: initial[field.name] };
  });
  const base = Object.getPrototypeOf(dto) as Dto<object>;
  FIELDS.set(dto, (fields = base.name ? [...fieldsOf(base), ...own] : own));
  return fields;
}

/** Of the fields that `readFields` reads. */
export const fieldNamesOf = (dto: Dto<object>): string[] =>
  fieldsOf(dto).flatMap(({ name, type }) => (type ? name : []));

/** Of all its fields, also those that the platform writes, and of `others`. */
export const knownNamesOf = (dto: Dto<object>, ...others: string[]): ReadonlySet<string> =>
  new Set([...fieldsOf(dto).map(({ name }) => name), ...others]);

export function complaintAbout(sent: unknown, { expected }: FieldType<unknown>): string {
  const cause =
    typeof sent === 'string' && /Ã[^ -~]/.test(sent) ? ', which looks like UTF-8 encoded twice' : '';
  return `is ${Array.isArray(sent) && sent.length === 0 ? 'empty' : quote(sent)}${cause}; it must be ${expected}`;
}

/** class-validator's errors as our faults. With `sent`, they quote each value as its sender wrote it. */
export function faultsOf(errors: readonly ValidationError[], sent: Sent = {}): Fault[] {
  return errors.map(({ target, property: field, value, constraints = {} }) => {
    const fields = target ? fieldsOf(target.constructor as Dto<object>) : [];
    const { code = 'ERR1', type } = fields.find(({ name }) => name === field) ?? {};
    const given = sent[field] ?? unboxed(value);
    if (isBlank(given)) return fault('ERR1', field, 'is missing; it is mandatory');
    // A decorator beside the type's own words its whole message.
    if (!type || type.read(given) !== undefined)
      return { code, field, message: Object.values(constraints).join('; ') };
    return code === DROPPABLE.context.code
      ? fault(code, field, `is ${quote(given)}, and was left out; it must be ${type.expected}`)
      : fault(code, field, complaintAbout(given, type));
  });
}

/** The fields that are right, normalised. The faults go to `reading`; with any, a mandatory field may be absent. */
export function readFields<T extends object>(dto: Dto<T>, sent: Sent, reading: Reading): T {
  const fields = fieldsOf(dto);
  const given: Record<string, unknown> = {};
  for (const { name, type } of fields) if (type && !isBlank(sent[name])) given[name] = boxed(sent[name]);
  const instance = plainToInstance(dto, given);
  const faults = faultsOf(validateSync(instance), sent);

  const values: Record<string, unknown> = {};
  for (const { name, type } of fields) {
    const where = reading.mandatory?.[name];
    const found =
      where !== undefined && type && !(name in given)
        ? fault('ERR1', name, `is missing; it is mandatory ${where}`.trimEnd())
        : faults.find(({ field }) => field === name);
    const value = (instance as Sent)[name];
    if (found) report(where === undefined ? found : { ...found, code: 'ERR1' }, reading);
    else if (value !== undefined) values[name] = value;
  }
  return values as T;
}

function report({ code, field, message }: Fault, { path, errors, warnings }: Reading): void {
  const faults = code === DROPPABLE.context.code ? warnings : errors;
  if (faults === errors || !hasEnough(faults))
    faults.push({ code, field: pathOf(path, field), message: pathOf(path, message) });
}

/** The whole check of a message that has no rule between its fields. */
export function checkFields<T extends object>(dto: Dto<T>, sent: Sent): Checked<T> {
  const [errors, warnings]: [Fault[], Fault[]] = [[], unknownFieldsIn([sent], knownNamesOf(dto))];
  const value = readFields(dto, sent, { path: '', errors, warnings });
  return errors.length > 0 ? { ok: false, errors, warnings } : { ok: true, value, warnings };
}

export function schemaOf(dto: Dto<object>, description?: string): Schema {
  const keyOf = ({ name, optional, otherwise }: Field): string =>
    optional && otherwise === undefined ? `${name}?` : name;
  const fields = Object.fromEntries(fieldsOf(dto).map((field) => [keyOf(field), field.schema]));
  return objectOf(fields, description === undefined ? {} : { description });
}
