import type { EventKind } from '@kulkutie/api-types';
import {
  ACCESS_CHANGED,
  CHECKPOINT,
  DELIVERIES,
  JUDGEMENT_TYPES,
  MAPPING_CHANGED,
  PAUSE_CHANGED,
  REJECTED,
  RULES_APPLIED,
  SET_ASIDE,
  SETTINGS_RECORDED,
  TRIAL_CHANGED,
  TRIAL_MESSAGE,
} from '@kulkutie/contracts';
import { kindOfType } from '@kulkutie/kinds';

const RECORD_KINDS = new Map<string, EventKind>([
  [REJECTED, 'rejection'],
  [RULES_APPLIED, 'rules'],
  [ACCESS_CHANGED, 'access'],
  [SETTINGS_RECORDED, 'settings'],
  [PAUSE_CHANGED, 'pause'],
  [MAPPING_CHANGED, 'mapping'],
  [TRIAL_CHANGED, 'trial'],
  [TRIAL_MESSAGE, 'trialmessage'],
  ...JUDGEMENT_TYPES.map((type) => [type, 'judgement'] as const),
  [SET_ASIDE, 'setaside'],
  [DELIVERIES, 'deliveries'],
  [CHECKPOINT, 'checkpoint'],
]);

/** `unknown` for a type that a later release wrote. */
export function eventKindOf(type: string): EventKind {
  return kindOfType(type) ?? RECORD_KINDS.get(type) ?? 'unknown';
}
