import {
  arrayOf,
  DAY,
  described,
  EVENT_ID,
  objectOf,
  orNull,
  type Schema,
  STATION_CODE,
  TEXT,
  TIME,
  TRACK,
  TRAIN_NUMBER,
} from '@kulkutie/basics';

export const TRACK_SOURCE_SCHEMA: Schema = { enum: ['ROUTE', 'TIMETABLE', 'OPERATOR'] };

export const TRACK_CHANGE_SCHEMA: Schema = {
  description: 'What passenger information is told when the shown track of a call changes.',
  ...objectOf({
    change: { enum: ['CHANGED', 'RESTORED', 'WITHDRAWN', 'CONFIRMED'] },
    trainNumber: TRAIN_NUMBER.schema,
    departureDate: DAY.schema,
    stationCode: STATION_CODE.schema,
    'callId?': described('As on the board. Absent in what version 0.1.0 logged.', TEXT),
    'source?': described(
      'What gave the track. Absent in what version 0.1.0 logged, where it was a route.',
      TRACK_SOURCE_SCHEMA,
    ),
    appliesTo: arrayOf({ enum: ['ARRIVAL', 'DEPARTURE'] }, { minItems: 1, uniqueItems: true }),
    scheduledTime: TIME.schema,
    plannedTrack: orNull(TRACK.schema),
    previousTrack: orNull(TRACK.schema),
    track: TRACK.schema,
    'hidden?': described('With WITHDRAWN: show no track at all. `track` is the last that was shown.', {
      const: true,
    }),
    routeSetAt: TIME.schema,
    causedBy: EVENT_ID,
    text: objectOf({ fi: TEXT, sv: TEXT, en: TEXT }),
  }),
};
