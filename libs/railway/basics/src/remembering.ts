import { type Dto, type FieldType, fieldsOf, readFields, type Reading } from './dto';
import type { Sent } from './values';

const MAX_VALUES = 50_000;
const MAX_LENGTH = 64;
const EMPTY_LIST = Symbol('empty list');

const PASSED = new Map<FieldType<unknown>, Map<unknown, unknown>>();

/**
 * class-validator takes tens of microseconds for an object, and a timetable has hundreds of rows, whose values
 * nearly all came in its last version. So this gives a `readFields` that validates only values that are new to it.
 * The class must have no rule but its fields' types.
 */
export function remembering<T extends object>(dto: Dto<T>): (sent: Sent, reading: Reading) => T {
  const fields = fieldsOf(dto).flatMap(({ name, type, optional, otherwise }) => {
    if (!type) return [];
    const passed = PASSED.get(type) ?? new Map<unknown, unknown>();
    PASSED.set(type, passed);
    return { name, type, optional, otherwise, passed };
  });
  return (sent, reading) => {
    const values: Record<string, unknown> = {};
    for (const { name, type, optional, otherwise, passed } of fields) {
      const given = sent[name];
      if (given === undefined || given === null || given === '') {
        if (!optional || reading.mandatory?.[name] !== undefined) return readFields(dto, sent, reading);
        if (otherwise !== undefined) values[name] = otherwise;
        continue;
      }
      const value = passed.get(keyOf(given)) ?? learn(type, given, passed);
      if (value === undefined) return readFields(dto, sent, reading);
      values[name] = value;
    }
    return values as T;
  };
}

const keyOf = (given: unknown): unknown => (Array.isArray(given) && given.length === 0 ? EMPTY_LIST : given);

function learn(type: FieldType<unknown>, given: unknown, passed: Map<unknown, unknown>): unknown {
  const isText = typeof given === 'string';
  if (isText ? given.length > MAX_LENGTH : typeof keyOf(given) === 'object') return type.read(given);
  // A copy, as a slice would keep its whole message in memory.
  const copy: unknown = isText ? JSON.parse(JSON.stringify(given)) : given;
  const value = type.read(copy);
  if (passed.size >= MAX_VALUES) passed.clear();
  if (value !== undefined) passed.set(keyOf(copy), value);
  return value;
}
