import {
  arrayOf,
  COUNT,
  DAY,
  defined,
  EVENT_ID,
  objectOf,
  type Schema,
  STATION_CODE,
  TEXT,
  TIME,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { ELEMENT_ID } from '../element/element-id';
import { LIMITATION } from '../notification/checking/fields';
import { NOTIFICATION_ID } from '../notification/checking/formats';
import { CONFLICT_REASONS } from './conflict';

const OVERLAP = {
  severity: defined('conflict', 'severity', { enum: ['CONFLICT', 'NOTICE'] }),
  reason: defined('conflict', 'reason', { enum: CONFLICT_REASONS }),
  stationCode: STATION_CODE.schema,
  'sectionId?': TEXT,
  elementId: ELEMENT_ID.schema,
  elementName: TEXT,
};

export const CONFLICT_SCHEMA: Schema = {
  description:
    'Advice that a route was set through something closed or restricted. The first of its worst overlaps is repeated at the top.',
  ...objectOf({
    ...OVERLAP,
    notificationId: NOTIFICATION_ID,
    notificationVersion: COUNT,
    notificationKind: { enum: ['trackwork', 'restriction'] },
    'limitation?': LIMITATION.schema,
    'trainNumber?': TRAIN_NUMBER.schema,
    'departureDate?': DAY.schema,
    routeType: { enum: ['T', 'S'] },
    routeSetAt: TIME.schema,
    causedBy: EVENT_ID,
    overlaps: arrayOf(objectOf(OVERLAP), { minItems: 1, maxItems: 100 }),
    text: TEXT,
  }),
};
