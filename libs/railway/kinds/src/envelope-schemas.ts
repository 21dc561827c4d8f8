import {
  arrayOf,
  COUNT,
  DAY,
  described,
  EVENT_ID,
  MAX_FAULTS,
  objectOf,
  type Schema,
  sharedValue,
  STATION_CODE,
  TEXT,
  TIME,
} from '@kulkutie/basics';
import { NOTIFICATION_ID } from './notification/field-types';

// What the platform puts around a message of any kind, or says of it.

export const FAULT_SCHEMA = objectOf({
  code: described('Such as ERR1. More codes may be added.', TEXT),
  field: described('Its path, or empty for the whole message.', TEXT),
  message: described('For people. The wording may change.', TEXT),
});
const FAULTS = sharedValue('faults', arrayOf(FAULT_SCHEMA, { maxItems: MAX_FAULTS }));

export const REJECTION_SCHEMA: Schema = {
  title: 'Rejection',
  description: 'Why a message was rejected.',
  ...objectOf({
    kind: described('As the sender gave it, so perhaps not a known kind.', TEXT),
    sender: TEXT,
    'msgId?': TEXT,
    index: COUNT,
    errors: FAULTS,
    warnings: FAULTS,
    'about?': described(
      'What could be read of the message.',
      objectOf({
        'messageId?': TEXT,
        'clientSystem?': TEXT,
        'trainNumber?': TEXT,
        'departureDate?': DAY.schema,
        'stationCodes?': arrayOf(STATION_CODE.schema),
        'notificationId?': NOTIFICATION_ID,
      }),
    ),
  }),
};

/** As HTTP answers it. */
export const VERDICT_SCHEMA = objectOf({
  status: { enum: ['accepted', 'rejected', 'duplicate'] },
  id: EVENT_ID,
  warnings: FAULTS,
  errors: FAULTS,
  index: described('Which message of the payload this is, from 0.', COUNT),
});

const OF_PAYLOAD = {
  'msgId?': described("The payload's Nats-Msg-Id.", TEXT),
  sequence: described(
    "The payload's sequence in its sender's queue, as in its publish acknowledgement.",
    COUNT,
  ),
  count: described('How many messages the payload had.', COUNT),
};

export const VERDICTS_SCHEMA: Schema = {
  title: 'Verdicts',
  description: 'A message on kulkutie.verdict.<sender>. The results of a large payload come in several.',
  ...objectOf({ results: arrayOf(objectOf(OF_PAYLOAD, VERDICT_SCHEMA), { minItems: 1 }) }),
};

export const EVENT_SCHEMA: Schema = {
  title: 'Event',
  description: 'A CloudEvents 1.0 message, as destinations get it. Its type tells the shape of its data.',
  ...objectOf({
    specversion: { const: '1.0' },
    id: EVENT_ID,
    source: described('/kulkutie/senders/<sender> for what was received, /kulkutie for what was derived.', {
      type: 'string',
      format: 'uri-reference',
    }),
    type: TEXT,
    time: TIME.schema,
    datacontenttype: { const: 'application/json' },
    data: { type: 'object' },
  }),
};
