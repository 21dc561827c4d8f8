import type { Element, Notification, NotificationKind } from '@kulkutie/kinds';
import type { FactStore } from './fact-store.port';
import { learnElement } from './known-elements';
import { learnNotification } from './known-notifications';

/** The kinds whose events can raise an alert. */
export const CAUSE_KINDS = ['routeset', 'trackwork', 'restriction'] as const;
type LearnedKind = 'elements' | NotificationKind;

/** Whether events of a kind bear on conflicts. */
export function isLearnedKind(kind: string | undefined): kind is LearnedKind {
  return kind === 'elements' || kind === 'trackwork' || kind === 'restriction';
}

/** Adds what an accepted event tells. Give each event once, in log order. */
export function learn(store: FactStore, kind: LearnedKind, data: unknown, position: string): void {
  if (kind === 'elements') learnElement(store, data as Element, position);
  else learnNotification(store, data as Notification, position);
}
