import type { AuditEntry, Delivery, EventKind, Original } from '@kulkutie/api-types';
import type { Judgement } from '@kulkutie/calls';
import { type EventRef, type LogEvent, type Rejection } from '@kulkutie/contracts';
import { namesCommercialTrack, type RouteSet, type TrackChange } from '@kulkutie/kinds';
import { eventKindOf } from './event-kind';
import { summaryOf } from './summary';
import { announcementLine } from './wording';

/** All that the log says about one event. */
export interface Evidence {
  readonly event: LogEvent;
  readonly ref: EventRef;
  readonly recordedAt: string;
  readonly deliveries: readonly Delivery[];
  /** The kinds of the events that it led to. */
  readonly effects: readonly EventKind[];
  /** The departure date of the run that miku matched a route to. */
  readonly matchedDate?: string;
  readonly original?: Original;
  readonly erasedBy?: string;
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
    mapping: origin?.mapping,
    original,
    erasedBy: evidence.erasedBy,
    warnings: rejection?.warnings ?? origin?.warnings ?? [],
    errors: rejection?.errors ?? [],
    note:
      kind === 'routeset'
        ? whyUnjudged(event.data as RouteSet, evidence.effects)
        : kind === 'trackchange'
          ? announcementLine(event.data as TrackChange)
          : undefined,
    deliveries: evidence.deliveries,
    // The state is miku's own, and explains nothing.
    data: kind === 'judgement' ? { ...(event.data as Judgement), state: undefined } : event.data,
  };
}

function whyUnjudged(route: RouteSet, effects: readonly EventKind[]): string | undefined {
  if (!namesCommercialTrack(route)) return 'No track change: the route names no commercial track.';
  if (effects.includes('judgement') || effects.includes('trackchange')) return undefined;
  return effects.includes('setaside')
    ? 'No track change: the route has not been judged, and a service has set it aside.'
    : 'No track change so far: miku has not judged the route yet.';
}
