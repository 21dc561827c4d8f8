import type { EventKind } from '@kulkutie/api-types';

/** The keys of the one index, `marks`. Under each key are events, by time. */
export const keys = {
  kind: (kind: EventKind): string => `k/${kind}`,
  kindAtStation: (kind: EventKind, station: string): string => `k/${kind}/${station}`,
  /** Leave out the last parts for a prefix. */
  train: (train: string, date?: string, kind: EventKind | '' = ''): string =>
    date === undefined ? `t/${train}/` : `t/${train}/${date}/${kind}`,
  stationDay: (station: string, date = ''): string => `s/${station}/${date}`,
  clientSystem: (name: string): string => `c/${name}`,
  notification: (id: string, kind: EventKind | '' = ''): string => `n/${id}/${kind}`,
  rejectedSender: (sender: string): string => `r/${sender}`,
  rejectedCode: (code: string): string => `f/${code}`,
  stationEntry: (code: string): string => `S/${code}`,
  elementEntry: (id: string): string => `E/${id}`,
} as const;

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
