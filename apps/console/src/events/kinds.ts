import type { EventKind } from '@kulkutie/api-types';
import { CATALOG, type Kind, KINDS } from '@kulkutie/kinds';
import type { Tone } from '../ui/badge';

export const KIND_NAMES: Record<EventKind, string> = {
  ...(Object.fromEntries(KINDS.map((kind) => [kind, CATALOG[kind].title])) as Record<Kind, string>),
  rejection: 'Rejection',
  rules: 'Rules',
  access: 'Access',
  settings: 'Settings',
  judgement: 'Judgement',
  setaside: 'Set aside',
  deliveries: 'Deliveries',
  unknown: 'Event',
};

/** A rejected message's kind is the sender's own word, which may be no kind at all. */
export const nameOfKind = (kind: string): string =>
  Object.hasOwn(KIND_NAMES, kind) ? KIND_NAMES[kind as EventKind] : kind;

export const KIND_TONES: Partial<Record<EventKind, Tone>> = {
  routeset: 'good',
  timetable: 'info',
  trackchange: 'warn',
  conflict: 'bad',
  rejection: 'bad',
  setaside: 'bad',
};
