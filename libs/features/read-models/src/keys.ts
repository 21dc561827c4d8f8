export { keys } from '@kulkutie/kinds';

/** Sorts after every key that starts with the prefix. */
export function endOf(prefix: string): string {
  return `${prefix}\u{10FFFF}`;
}

/** A number for an event's ID, as an index of numbers is a third of the size. Two IDs can share one. */
export function idKey(id: string): number {
  return parseInt(id.slice(-12), 16) || 0;
}

/** A fault's field with `[]` for any index, so that like faults group together. */
export function fieldPattern(field: string): string {
  return field.replace(/\[\d+\]/g, '[]');
}

export const SLOT_MS = 600_000;

/** The start of the ten minutes that a time is in. */
export function slotOf(time: number): number {
  return Math.floor(time / SLOT_MS) * SLOT_MS;
}
