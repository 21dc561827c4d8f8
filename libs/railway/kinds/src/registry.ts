// Every kind, under the name that subjects, rules and event types use. docs/extend.md tells how to add one.
export { routeset } from './route-set/kind';
export { timetable } from './timetable/kind';
export { stations } from './station/kind';
export { trackwork, restriction } from './notification/kind';
export { elements } from './element/kind';
export { override } from './override/kind';
export { acknowledgement } from './acknowledgement/kind';
export { trackchange } from './track-change/kind';
export { conflict } from './conflict/kind';
export { impact } from './impact/kind';
export { erasure } from './erasure/kind';
