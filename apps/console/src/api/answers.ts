import type * as Api from '@kulkutie/api-types';
import type { Station, TrackChange } from '@kulkutie/kinds';

/** The routes under `/api/v1` that the pages read. */
export interface Answers {
  '/status': Api.LiveStatus;
  '/status/parties': Api.Parties;
  '/overview': Api.Overview;
  '/search': Api.SearchHit[];
  '/stations': Station[];
  '/stations/{station}/board': Api.StationBoard;
  '/train-runs/{date}/{train}': Api.TrainRun;
  '/train-runs/{date}/{train}/calls/{call}/platforms': Api.PlatformChoice[];
  '/track-changes': Api.Logged<TrackChange>[];
  '/track-changes/{date}/{train}': TrackChange[];
  '/conflicts': Api.LoggedConflict[];
  '/rejections': Api.LoggedRejection[];
  '/rejections/groups': Api.RejectionGroup[];
  '/notifications': Api.NotificationList;
  '/notifications/{id}': Api.NotificationHistory;
  '/notifications/{id}/impact': Api.NotificationImpact;
  '/register/coverage': Api.Coverage;
  '/hits': Api.Hits;
  '/overrides': Api.OverrideInForce[];
  '/report': Api.Report;
  '/events/{id}': Api.EventDetail;
  '/audit/trains/{date}/{train}': Api.Timeline;
}
