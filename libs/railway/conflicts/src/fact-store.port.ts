/** Something that one event of the log told. `position` is that event's; positions sort as text. */
export interface Fact<Value = unknown> {
  readonly position: string;
  readonly value: Value;
}

/**
 * Lists of facts that only grow. Nothing is overwritten, so what was known before any event can be read
 * however far the store has come since.
 */
export interface FactStore {
  /** In the order added. A list that has been returned may grow. */
  get(key: string): readonly Fact[];
  /** The value is JSON. */
  add(key: string, fact: Fact): void;
}

/** Sorts after a position, and before the next one. */
export function justAfter(position: string): string {
  return `${position} `;
}
