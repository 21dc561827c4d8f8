import { ANYTHING, NUMBER, oneOf, refs, TEXT, TEXT_BY_NAME, TEXTS, TIME, WHOLE } from '@kulkutie/api-types';
import { arrayOf, objectOf } from '@kulkutie/basics';
import { ALL_SERVICES } from '@kulkutie/contracts';

const STATUS = oneOf('ok', 'degraded');
const REPORT = objectOf({
  service: oneOf(...ALL_SERVICES),
  instance: TEXT,
  role: TEXT,
  'problem?': TEXT,
  handled: WHOLE,
  lag: WHOLE,
  lagSeconds: NUMBER,
  notes: TEXTS,
});
const PACK_EVENT = objectOf({
  index: WHOLE,
  stream: TEXT,
  revision: WHOLE,
  id: TEXT,
  type: TEXT,
  recordedAt: TIME,
  hash: TEXT,
  'data?': ANYTHING,
  'meta?': ANYTHING,
  'withheld?': objectOf({ 'data?': TEXT, 'meta?': TEXT }),
  deliveries: refs('Delivery'),
  proof: TEXT,
});

/** The promised fields of what the API only passes on. */
export const PLATFORM_SCHEMAS = {
  Health: objectOf({ status: STATUS, services: TEXT_BY_NAME, 'problems?': TEXTS, 'notes?': TEXTS }),
  LiveStatus: objectOf({
    time: TIME,
    status: STATUS,
    problems: TEXTS,
    causes: TEXTS,
    notes: TEXTS,
    reports: arrayOf(REPORT),
  }),
  EvidencePack: objectOf({
    format: TEXT,
    title: TEXT,
    subject: ANYTHING,
    madeAt: TIME,
    through: WHOLE,
    streams: { type: 'object', additionalProperties: WHOLE },
    checkpoint: TEXT,
    events: arrayOf(PACK_EVENT),
    signature: TEXT,
  }),
};
