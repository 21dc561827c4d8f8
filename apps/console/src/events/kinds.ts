import type { EventKind } from '@kulkutie/api-types';
import type { Tone } from '../ui/badge';

export const KIND_NAMES: Record<EventKind, string> = {
  routeset: 'Route set',
  timetable: 'Timetable',
  stations: 'Station',
  trackwork: 'Track work',
  restriction: 'Restriction',
  elements: 'Element',
  trackchange: 'Track change',
  conflict: 'Conflict',
  rejection: 'Rejection',
  rules: 'Rules',
  judgement: 'Judgement',
  setaside: 'Set aside',
  deliveries: 'Deliveries',
  unknown: 'Event',
};

export const KIND_TONES: Partial<Record<EventKind, Tone>> = {
  routeset: 'good',
  timetable: 'info',
  trackchange: 'warn',
  conflict: 'bad',
  rejection: 'bad',
  setaside: 'bad',
};
