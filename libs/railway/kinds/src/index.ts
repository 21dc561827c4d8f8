export type { Acknowledgement } from './acknowledgement/kind';
export * from './catalog';
export * from './check-item';
export type * from './conflict/conflict';
export * from './decode-payload';
export type * from './definition';
export * from './definitions';
export * from './duplicate-index';
export * from './duplicate-rules';
export * from './element/check-element';
export * from './element/element';
export * from './element/element-id';
export * from './element/element-name';
export * from './element/limiting';
export * from './element/places';
export type { ErasedEvent, Erasure } from './erasure/kind';
export * from './filing';
export type { Impact } from './impact/kind';
export * from './kind-names';
export * from './notification/api-form';
export * from './notification/checking/check-notification';
export * from './notification/differences';
export * from './notification/geometry';
export * from './notification/history';
export * from './notification/location';
export * from './notification/mentions';
export * from './notification/notification';
export * from './notification/notification-id';
export * from './notification/ruma-keys';
export {
  checkOverride,
  obstacleOf,
  type Override,
  type OverrideAction,
  isPersonsName,
  senderNameOf,
} from './override/override';
export * from './route-set/check-route-set';
export { isDigitrafficForm, shapeOfDigitrafficRouteSet, speakerOf } from './route-set/digitraffic-form';
export * from './route-set/route-set';
export * from './route-set/route-set-shape';
export * from './route-set/route-set-xml';
export * from './station/register-warnings';
export * from './station/station';
export * from './station/translate';
export * from './timetable/check-timetable';
export {
  type DigitrafficRow,
  type DigitrafficTrain,
  toDigitrafficTrain,
} from './timetable/digitraffic-train';
export * from './timetable/passenger-trains';
export * from './timetable/timetable';
export * from './track-change/track-change';
export * from './envelope-schemas';
export { IDENTIFIER_RANGE_SCHEMA, LOCATION_SCHEMA, WORK_PART_SCHEMA } from './notification/notification.dto';
export { DIGITRAFFIC_ROUTE_SET_SCHEMA, SECTION_SCHEMA } from './route-set/route-set.dto';
export { TRACK_SOURCE_SCHEMA } from './track-change/track-change.dto';
