import type { Station, TrackChange } from '@kulkutie/kinds';
import type { Timeline, TimelineQuery } from './audit';
import type { Hits, Parties } from './desk';
import type { EventDetail, Logged } from './events';
import type {
  LoggedConflict,
  NotificationHistory,
  NotificationImpact,
  NotificationList,
} from './notifications';
import type { LiveStatus, Overview, SearchHit, Session } from './platform';
import type { LoggedRejection, RejectionFilter, RejectionGroup } from './rejections';
import type { Report } from './report';
import type { OverrideInForce, StationBoard, TrainRun } from './trains';

interface Read<Answer, Query = unknown> {
  /** Times are ISO 8601. One with no zone is Helsinki time. */
  readonly query: Query & { readonly asOf?: string };
  readonly answer: Answer;
}

/** Newest first, 100 by default. For the next page follow the `Link` header, or pass the last `id` as `before`. */
export interface Page {
  readonly limit?: number;
  readonly before?: string;
}

export interface Period {
  readonly from?: string;
  readonly to?: string;
}

/**
 * The GET routes under `/api/v1` that the console uses. A token goes in `Authorization: Bearer`.
 * Two more: `GET /live?kinds=` gives a `LiveEvent` as each unnamed Server-Sent Event, and
 * `POST /check/{kind}?sender=` takes messages as its body and gives a `CheckAnswer`.
 */
export interface Reads {
  '/session': { readonly query: unknown; readonly answer: Session };
  '/status': { readonly query: unknown; readonly answer: LiveStatus };
  '/status/parties': { readonly query: unknown; readonly answer: Parties };
  '/overview': Read<Overview>;
  '/search': Read<SearchHit[], { readonly q: string }>;
  '/stations': Read<Station[]>;
  /** By default from 15 minutes before `asOf`, or now, for 3 hours. At most a day. */
  '/stations/{station}/board': Read<StationBoard, Period>;
  /** 404 when nothing is known of it. */
  '/train-runs/{date}/{train}': Read<TrainRun>;
  '/track-changes': Read<Logged<TrackChange>[], Page & Period & { readonly station?: string }>;
  '/track-changes/{date}/{train}': Read<TrackChange[]>;
  '/conflicts': Read<
    LoggedConflict[],
    Page & Period & { readonly station?: string; readonly notification?: string; readonly severity?: string }
  >;
  '/rejections': Read<LoggedRejection[], Page & RejectionFilter>;
  /** The biggest group first. By default over the 7 days up to the latest rejection. */
  '/rejections/groups': Read<RejectionGroup[], RejectionFilter>;
  /** `state` is a list with commas; by default every state. 500 by default. */
  '/notifications': Read<
    NotificationList,
    Page &
      Partial<Readonly<Record<'kind' | 'state' | 'q' | 'limitation', string>>> & { readonly ended?: boolean }
  >;
  /** `id` may also be as people say it, `RT123` or `LR123`. */
  '/notifications/{id}': Read<NotificationHistory>;
  '/notifications/{id}/impact': Read<NotificationImpact>;
  '/hits': Read<Hits>;
  '/overrides': Read<OverrideInForce[]>;
  /** By default the 24 hours up to `asOf`, or now. `format=csv` or `format=text` gives a file instead. */
  '/report': Read<Report, Period>;
  '/events/{id}': Read<EventDetail>;
  '/audit/trains/{date}/{train}': Read<Timeline, TimelineQuery>;
  /** By default the 24 hours up to `asOf`, or now. */
  '/audit/stations/{station}': Read<Timeline, TimelineQuery & Period>;
  '/audit/notifications/{id}': Read<Timeline, TimelineQuery>;
  /** `id` is an event's ID, a route set's MessageID or a `Nats-Msg-Id`. */
  '/audit/messages/{id}': Read<Timeline, TimelineQuery>;
}
