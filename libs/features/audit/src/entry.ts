import type { AuditEntry, Delivery, EventKind, Original } from '@kulkutie/api-types';
import type { Judgement } from '@kulkutie/calls';
import { ALL, type EventRef, type LogEvent, type Rejection, REJECTIONS } from '@kulkutie/contracts';
import { kindOfType } from '@kulkutie/kinds';
import { namesCommercialTrack, type RouteSet } from '@kulkutie/kinds';
import { factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';
import { eventKindOf } from './event-kind';
import { summaryOf } from './summary';

export interface DeliveryRecord {
  readonly recordedAt: string;
  readonly skipped?: string;
}

/** All that the log says about one event. */
export interface Evidence {
  readonly event: LogEvent;
  readonly ref: EventRef;
  readonly recordedAt: string;
  readonly imported: boolean;
  /** The rules in force at the event. */
  readonly rules?: { readonly version: number; readonly rules: Rules };
  /** Routing's record that covers the event, if there is one. */
  readonly recordFor: (destination: string) => DeliveryRecord | undefined;
  /** The kinds of the events that it led to. */
  readonly effects: readonly EventKind[];
  /** The departure date of the run that miku matched a route to. */
  readonly matchedDate?: string;
  readonly original?: Original;
}

export function auditEntry(evidence: Evidence): AuditEntry {
  const { event, ref, original } = evidence;
  const { origin, time, causedBy } = event.meta;
  const kind = eventKindOf(event.type);
  const rejection = kind === 'rejection' ? (event.data as Rejection) : undefined;
  const about = (rejection ? rejection.about : event.data) as
    Pick<RouteSet, 'trainNumber' | 'departureDate'> | undefined;
  return {
    id: event.id,
    kind,
    time,
    recordedAt: evidence.recordedAt,
    summary: summaryOf(kind, event.data),
    stream: ref.stream,
    revision: ref.revision,
    causedBy,
    trainNumber: about?.trainNumber,
    departureDate: evidence.matchedDate ?? about?.departureDate,
    verdict: rejection ? 'rejected' : origin && 'accepted',
    sender: origin?.sender ?? rejection?.sender,
    msgId: origin?.msgId,
    format: origin?.format,
    original,
    warnings: rejection?.warnings ?? origin?.warnings ?? [],
    errors: rejection?.errors ?? [],
    note: kind === 'routeset' ? whyUnjudged(event.data as RouteSet, evidence.effects) : undefined,
    deliveries: deliveriesOf(evidence, rejection),
    // The state, which 0.1.0 called a snapshot, is miku's own, and explains nothing.
    data:
      kind === 'judgement'
        ? { ...(event.data as Judgement), state: undefined, snapshot: undefined }
        : event.data,
  };
}

function whyUnjudged(route: RouteSet, effects: readonly EventKind[]): string | undefined {
  if (!namesCommercialTrack(route)) return 'No track change: the route names no commercial track.';
  if (effects.includes('judgement') || effects.includes('trackchange')) return undefined;
  return effects.includes('setaside')
    ? 'No track change: the route has not been judged, and a service has set it aside.'
    : 'No track change so far: miku has not judged the route yet.';
}

function deliveriesOf(evidence: Evidence, rejection?: Rejection): Delivery[] {
  const { event, rules } = evidence;
  if (rejection) return [{ destination: `rejected.${rejection.sender}`, ...outcome(evidence, REJECTIONS) }];
  const kind = kindOfType(event.type);
  if (kind === undefined) return [];
  return matchRules(rules?.rules ?? { destinations: [] }, factsOf(kind, event.data)).map(
    ({ destination, rule }) => ({
      destination,
      ...(destination !== ALL && { rule, rulesVersion: rules?.version }),
      ...outcome(evidence, destination),
    }),
  );
}

function outcome({ recordFor, imported }: Evidence, destination: string): Omit<Delivery, 'destination'> {
  const record = recordFor(destination);
  if (!record) return { status: imported ? 'imported' : 'pending' };
  const { recordedAt, skipped } = record;
  return skipped ? { status: 'skipped', reason: skipped, recordedAt } : { status: 'sent', recordedAt };
}
