import { ValidateBy, validateSync } from 'class-validator';
import { hasEnough } from './cap';
import type { Checked, Fault } from './fault';
import { type FieldType, isBlank, type Reading } from './field-type';
import { objectOf, type Schema } from './schema';
import { fault, pathOf, quote } from './wording';

// A shape is a class whose fields are decorated with their types. It gives the check, the normalised value, with
// its keys in the order of the class, and the JSON Schema.

export type Shape<T> = new () => T;
type Sent = Readonly<Record<string, unknown>>;
/** Compiles only on a property of the type's values. */
type FieldDecorator<T> = <Name extends string>(prototype: { readonly [N in Name]?: T }, name: Name) => void;

interface Field {
  readonly name: string;
  readonly type: FieldType<unknown>;
  /** Of the fault that rejects the message. With none, a faulty value is only left out. */
  readonly code?: string;
  readonly mandatory?: boolean;
  /** The value of a field that is left blank. */
  readonly otherwise?: unknown;
}

const FIELDS = new Map<object, Field[]>();
const CONSTRAINT = 'fieldType';
const STATE = Symbol('state');

interface Form extends Record<string, unknown> {
  [STATE]: { readonly reading: Reading; readonly values: Record<string, unknown> };
}

function declare<T>(declared: Omit<Field, 'name'>): FieldDecorator<T> {
  return (prototype, name) => {
    const field = { ...declared, name };
    FIELDS.set(prototype.constructor, [...(FIELDS.get(prototype.constructor) ?? []), field]);
    if (field.code === undefined) return;
    // The value is kept as it is checked, so that nothing is parsed twice.
    const validate = (sent: unknown, form: Form): boolean => {
      const { reading, values } = form[STATE];
      const blank = isBlank(sent);
      const value = blank ? field.otherwise : field.type.read(sent, reading);
      if (value !== undefined) values[name] = value;
      return blank ? !field.mandatory && reading.mandatory?.[name] === undefined : value !== undefined;
    };
    ValidateBy({
      name: CONSTRAINT,
      validator: { validate: (sent, about) => validate(sent, about?.object as Form) },
    })(prototype, name);
  };
}

/** A message is rejected with ERR1 unless the field is there and valid. */
export function Mandatory<T>(type: FieldType<T>): FieldDecorator<T> {
  return declare({ type, code: 'ERR1', mandatory: true });
}

/** A message is rejected with INVALID_FIELD unless the field is blank or valid. */
export function Optional<T>(
  type: FieldType<T>,
  options?: { readonly otherwise?: NoInfer<T>; readonly code?: string },
): FieldDecorator<T> {
  return declare({ type, code: 'INVALID_FIELD', ...options });
}

/** A message is worth having without the field, so a faulty value is left out with a warning. */
export function Droppable<T>(type: FieldType<T>): FieldDecorator<T> {
  return declare({ type });
}

function fieldsOf(shape: Shape<object>): readonly Field[] {
  const fields = FIELDS.get(shape);
  if (!fields) throw new Error(`${shape.name} has no field that is @Mandatory, @Optional or @Droppable`);
  return fields;
}

export const fieldNamesOf = (shape: Shape<object>): string[] => fieldsOf(shape).map(({ name }) => name);

export function complaintAbout(sent: unknown, type: FieldType<unknown>): string {
  return `is ${Array.isArray(sent) && sent.length === 0 ? 'empty' : quote(sent)}; it must be ${type.expected}`;
}

/** The fields that are right, normalised. The faults go to `reading`; with any, a mandatory field may be absent. */
export function readFields<T extends object>(shape: Shape<T>, sent: Sent, reading: Reading): T {
  const fields = fieldsOf(shape);
  const values: Record<string, unknown> = {};
  if (fields.some(({ code }) => code !== undefined)) {
    const form = new shape() as Form;
    form[STATE] = { reading, values };
    for (const { name } of fields) form[name] = sent[name];
    for (const { property, constraints = {} } of validateSync(form)) {
      const field = fields.find(({ name }) => name === property);
      if (field && CONSTRAINT in constraints) reading.errors.push(faultOf(field, sent[property], reading));
      else reading.errors.push(foreignFault(field, pathOf(reading.path, property), constraints));
    }
  }
  for (const { name, type, code } of fields) {
    if (code !== undefined || isBlank(sent[name])) continue;
    const value = type.read(sent[name], reading);
    if (value !== undefined) values[name] = value;
    else if (!hasEnough(reading.warnings)) {
      const complaint = `is ${quote(sent[name])}, and was left out; it must be ${type.expected}`;
      reading.warnings.push(fault('DROPPED_FIELD', pathOf(reading.path, name), complaint));
    }
  }
  return values as T;
}

function faultOf({ name, type, code = 'ERR1' }: Field, sent: unknown, { path, mandatory }: Reading): Fault {
  const where = mandatory?.[name];
  const missing = `is missing; it is mandatory ${where ?? ''}`.trimEnd();
  const complaint = isBlank(sent) ? missing : complaintAbout(sent, type);
  return fault(where === undefined ? code : 'ERR1', pathOf(path, name), complaint);
}

/** One of class-validator's own decorators, such as `@MaxLength`, words its whole message. */
function foreignFault(field: Field | undefined, path: string, constraints: Record<string, string>): Fault {
  return { code: field?.code ?? 'ERR1', field: path, message: Object.values(constraints).join('; ') };
}

/** The whole check of a message that has no rule between its fields. */
export function checkFields<T extends object>(shape: Shape<T>, sent: Sent): Checked<T> {
  const [errors, warnings]: [Fault[], Fault[]] = [[], []];
  const value = readFields(shape, sent, { path: '', errors, warnings });
  return errors.length > 0 ? { ok: false, errors, warnings } : { ok: true, value, warnings };
}

/** The JSON Schema of what `readFields` gives for these shapes together. */
export function schemaOf(...shapes: Shape<object>[]): Schema {
  const keyOf = ({ name, mandatory, otherwise }: Field): string =>
    mandatory || otherwise !== undefined ? name : `${name}?`;
  return objectOf(
    Object.fromEntries(shapes.flatMap(fieldsOf).map((field) => [keyOf(field), field.type.schema])),
  );
}
