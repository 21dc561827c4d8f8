import type { AuditEntry, EventKind } from '@kulkutie/api-types';
import { CATALOG, type Impact, type Kind, KINDS } from '@kulkutie/kinds';
import type { Tone } from '../ui/badge';

export const KIND_NAMES: Record<EventKind, string> = {
  ...(Object.fromEntries(KINDS.map((kind) => [kind, CATALOG[kind].title])) as Record<Kind, string>),
  rejection: 'Rejection',
  rules: 'Rules',
  access: 'Access',
  settings: 'Settings',
  pause: 'Pause',
  mapping: 'Mapping',
  trial: 'Trial',
  trialmessage: 'Message on trial',
  judgement: 'Judgement',
  setaside: 'Set aside',
  deliveries: 'Deliveries',
  checkpoint: 'Checkpoint',
  unknown: 'Event',
};

/** A rejected message's kind is the sender's own word, which may be no kind at all. */
export const nameOfKind = (kind: string): string =>
  Object.hasOwn(KIND_NAMES, kind) ? KIND_NAMES[kind as EventKind] : kind;

export const KIND_TONES: Partial<Record<EventKind, Tone>> = {
  routeset: 'good',
  timetable: 'info',
  trackchange: 'warn',
  override: 'warn',
  conflict: 'bad',
  impact: 'bad',
  rejection: 'bad',
  setaside: 'bad',
};

/** The events that an entry follows from, each as the words of its link and its ID. */
export function causesOf({ kind, causedBy, erasedBy, data }: AuditEntry): [words: string, id: string][] {
  if (erasedBy) return [['See the erasure of its text', erasedBy]];
  if (!causedBy) return [];
  if (kind === 'conflict') return [['See its route set', causedBy]];
  if (kind === 'impact')
    return [
      ['See its notification', causedBy],
      ['See the route set', (data as Impact).routeSetId],
    ];
  return kind === 'trackchange' ? [['See its cause', causedBy]] : [];
}
