import { type Fault, fault } from '@kulkutie/basics';
import type { Message } from './message';
import { admitNotification } from './notification/history';
import { carriesPassengers } from './timetable/passenger-trains';
import type { Timetable } from './timetable/timetable';

export interface EarlierEvent {
  readonly id: string;
  /** JSON text. A route set needs none, as an equal key means equal content. */
  readonly data?: string;
}

export type Admission =
  | { readonly status: 'accepted'; readonly data: unknown; readonly warnings?: Fault[] }
  | { readonly status: 'duplicate'; readonly id: string }
  | { readonly status: 'rejected'; readonly errors: Fault[] };

/** Decides on a checked message, given its stream's events under its keys, oldest first. */
export function admit(message: Message, earlier: readonly EarlierEvent[]): Admission {
  switch (message.kind) {
    case 'routeset':
      return earlier[0]
        ? { status: 'duplicate', id: earlier[0].id }
        : { status: 'accepted', data: message.data };
    case 'timetable':
      return admitTimetable(message.data, earlier);
    case 'stations':
    case 'elements':
      return unlessCurrent(message.data, earlier.at(-1));
    case 'trackwork':
    case 'restriction':
      return admitNotification(message.data, earlier);
  }
}

/** Only the current value counts, so that A, B, A ends at A. */
function unlessCurrent(data: unknown, current: EarlierEvent | undefined): Admission {
  return current?.data === JSON.stringify(data)
    ? { status: 'duplicate', id: current.id }
    : { status: 'accepted', data };
}

/** The current timetable is the highest version, and of equal versions the later arrival. */
function admitTimetable(timetable: Timetable, earlier: readonly EarlierEvent[]): Admission {
  const versions = earlier.map(versionOf);
  const highest = versions.reduce((a, b) => Math.max(a, b), 0);
  if (timetable.version < highest) {
    const complaint = `is ${timetable.version}, older than ${highest}; this timetable is kept, but not used`;
    const warnings = [fault('LATE_VERSION', 'version', complaint)];
    return { status: 'accepted', data: { ...timetable, latest: false }, warnings };
  }
  const current = earlier[versions.lastIndexOf(timetable.version)];
  return current?.data && contentOf(JSON.parse(current.data) as Timetable) === contentOf(timetable)
    ? { status: 'duplicate', id: current.id }
    : { status: 'accepted', data: { ...timetable, latest: true } };
}

/** An empty field equals an absent one. A train that the lists now judge otherwise is news. */
function contentOf(timetable: Timetable): string {
  const unmarked = { ...timetable, asSent: undefined, latest: undefined, carriesPassengers: undefined };
  return JSON.stringify([unmarked, carriesPassengers(timetable)]);
}

// A run can have a hundred versions, so they are not parsed whole. The version comes before any free text.
function versionOf({ data }: EarlierEvent): number {
  return Number(/"version":(\d+)/.exec(data ?? '')?.[1] ?? 0);
}
