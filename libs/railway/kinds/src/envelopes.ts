import { contentsOf, hasAnyField, isRecord } from '@kulkutie/basics';
import type { DecodingHints } from './definition';

function isMessage({ ownFields }: DecodingHints, value: unknown): boolean {
  if (!isRecord(value)) return false;
  return ownFields ? hasAnyField(value, ownFields) : contentsOf(value).length > 1;
}

/**
 * The messages in a JSON value: itself, or those in an envelope such as GraphQL's `{"data": {"trains": […]}}`.
 * What stands in a list of messages is kept even if it is none, so that it gets a verdict.
 */
export function messagesIn(hints: DecodingHints, value: unknown): unknown[] {
  if (Array.isArray(value)) {
    const found = value.map((item) => messagesIn(hints, item));
    if (found.every((messages) => messages.length === 0)) return [];
    return found.flatMap((messages, index): unknown[] => (messages.length > 0 ? messages : [value[index]]));
  }
  if (!isRecord(value)) return [];
  if (isMessage(hints, value)) return [value];
  const entries = contentsOf(value);
  const keyed = hints.keyed?.(entries);
  if (keyed) return keyed;
  const inner = entries.map(([, item]) => item);
  const isKeyedList = inner.filter((item) => isMessage(hints, item)).length > 1;
  return isKeyedList ? messagesIn(hints, inner) : inner.flatMap((item) => messagesIn(hints, item));
}
