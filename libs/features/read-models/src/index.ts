export {
  Archived,
  requireMoment,
  requirePeriod,
  requireRuns,
  requireSpan,
  requireWhole,
} from './archived';
export * from './auditor';
export { type BuildOptions, type BuildProgress, timeLeft } from './catch-up';
export * from './changed-runs';
export * from './delivery-history';
export { scrubReadModels } from './scrub';
export * from './live-models';
export * from './open-read-models';
export * from './queries/alerts';
export * from './queries/audit-subject';
export * from './queries/coverage';
export * from './queries/erasures';
export * from './queries/find-notifications';
export * from './queries/first-version';
export * from './queries/live-trains';
export * from './queries/hits';
export * from './queries/impact';
export * from './queries/in-force';
export * from './queries/notifications';
export * from './queries/overrides';
export * from './queries/overview';
export * from './queries/period';
export * from './queries/platforms';
export * from './queries/registers';
export * from './queries/rejections';
export * from './queries/route-sets';
export { type RunName, runsDated } from './queries/run-events';
export * from './queries/run-views';
export * from './queries/search';
export * from './queries/standing';
export * from './queries/station-board';
export * from './queries/train-runs';
export * from './queries/train-versions';
export * from './read-event';
export * from './rebuild';
export { sourcesOf, type StationSource } from './station-sources';
export * from './turns';
export { dataOf, type EventRow, type Paging, type Span, type View } from './view';
export * from './with-archive';
export { fieldPattern } from './keys';
