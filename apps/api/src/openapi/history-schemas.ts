import { ANYTHING, listOf, NUMBER, object, ref, type Schema, TEXT, TIME, WHOLE } from './schema-forms';

const wholes = (...names: string[]): Schema => object(Object.fromEntries(names.map((name) => [name, WHOLE])));

const COUNTS = {
  total: WHOLE,
  byCause: wholes('ROUTE', 'TIMETABLE', 'OPERATOR'),
  byChange: wholes('CHANGED', 'RESTORED', 'WITHDRAWN', 'CONFIRMED'),
};

export const HISTORY_SCHEMAS = {
  EvidencePack: object({
    format: TEXT,
    title: TEXT,
    subject: ANYTHING,
    madeAt: TIME,
    through: WHOLE,
    streams: { type: 'object', additionalProperties: WHOLE },
    checkpoint: TEXT,
    events: listOf(
      object({
        index: WHOLE,
        stream: TEXT,
        revision: WHOLE,
        id: TEXT,
        type: TEXT,
        recordedAt: TIME,
        hash: TEXT,
        'data?': ANYTHING,
        'meta?': ANYTHING,
        'withheld?': object({ 'data?': TEXT, 'meta?': TEXT }),
        deliveries: listOf('Delivery'),
        proof: TEXT,
      }),
    ),
    signature: TEXT,
  }),
  Spread: wholes('min', 'p10', 'median', 'p90', 'p99', 'max'),
  Report: object({
    from: TIME,
    to: TIME,
    trackChanges: object({ ...COUNTS, stations: listOf(object({ stationCode: TEXT, ...COUNTS })) }),
    warning: object({
      departures: WHOLE,
      noActualTime: WHOLE,
      notSent: WHOLE,
      'seconds?': ref('Spread'),
      bands: listOf(object({ label: TEXT, count: WHOLE })),
    }),
    senders: listOf(object({ sender: TEXT, accepted: WHOLE, rejected: WHOLE, rejectionRate: NUMBER })),
    deliveries: listOf(
      object({ destination: TEXT, sent: WHOLE, skipped: WHOLE, 'milliseconds?': ref('Spread') }),
    ),
  }),
};
