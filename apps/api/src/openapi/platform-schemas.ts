import { ROLES } from '@kulkutie/access';
import { ALL_SERVICES } from '@kulkutie/contracts';
import { REJECTION_SCHEMA, VERDICT_SCHEMA } from '@kulkutie/kinds';
import { ANYTHING, DATE, FLAG, listOf, NUMBER, object, oneOf, ref, TEXT, TIME, WHOLE } from './schema-forms';

const FAULTS = { warnings: listOf('Fault'), errors: listOf('Fault') };
const AUDIT_ENTRY = {
  id: TEXT,
  kind: TEXT,
  time: TIME,
  recordedAt: TIME,
  summary: TEXT,
  stream: TEXT,
  revision: WHOLE,
  'causedBy?': TEXT,
  'trainNumber?': TEXT,
  'departureDate?': TEXT,
  'verdict?': oneOf('accepted', 'rejected'),
  'sender?': TEXT,
  'msgId?': TEXT,
  'format?': TEXT,
  'original?': object({ text: TEXT, base64: TEXT, 'cutFrom?': object({ length: WHOLE, sha256: TEXT }) }),
  ...FAULTS,
  'note?': TEXT,
  deliveries: listOf('Delivery'),
  data: ANYTHING,
};

export const PLATFORM_SCHEMAS = {
  Problem: object({ type: TEXT, title: TEXT, status: WHOLE, detail: TEXT, 'queued?': WHOLE }),
  Verdicts: object({ results: listOf(VERDICT_SCHEMA), 'unanswered?': WHOLE }),
  CheckAnswer: object({
    'rulesVersion?': WHOLE,
    results: listOf(
      object({
        status: oneOf('accepted', 'rejected', 'duplicate'),
        ...FAULTS,
        text: TEXT,
        'data?': ANYTHING,
        'impact?': ref('NotificationImpact'),
        destinations: listOf(object({ destination: TEXT, 'rule?': TEXT })),
      }),
    ),
  }),
  Rejection: object({ id: TEXT, time: TIME, recordedAt: TIME }, REJECTION_SCHEMA),
  RejectionGroup: object({
    sender: TEXT,
    code: TEXT,
    field: TEXT,
    count: WHOLE,
    lastId: TEXT,
    lastTime: TIME,
    message: TEXT,
  }),
  Delivery: object({
    destination: TEXT,
    'rule?': TEXT,
    'rulesVersion?': WHOLE,
    status: oneOf('sent', 'skipped', 'pending', 'imported'),
    'reason?': TEXT,
    'recordedAt?': TIME,
    'sentAt?': TIME,
    'withheld?': oneOf('freeText'),
    'subscribers?': listOf(object({ name: TEXT, 'acknowledgedAt?': TIME })),
  }),
  AuditEntry: object(AUDIT_ENTRY),
  EventDetail: object({ ...AUDIT_ENTRY, 'cause?': ref('AuditEntry'), effects: listOf('AuditEntry') }),
  Timeline: object({ title: TEXT, entries: listOf('AuditEntry'), 'next?': TEXT }),
  Overview: object({
    'firstTime?': TIME,
    'lastTime?': TIME,
    clientSystems: listOf(object({ name: TEXT, lastAt: TIME, eventId: TEXT })),
    'rulesVersion?': WHOLE,
    destinations: listOf(object({ name: TEXT, delivered: WHOLE, skipped: WHOLE, 'lastAt?': TIME })),
    trackChanges: listOf('TrackChange'),
    conflicts: listOf('Conflict'),
    rejections: listOf('Rejection'),
  }),
  SearchHit: object({
    type: oneOf('train', 'station', 'notification', 'event'),
    label: TEXT,
    'more?': FLAG,
    'trainNumber?': TEXT,
    'departureDate?': DATE,
    'stationCode?': TEXT,
    'id?': TEXT,
  }),
  Health: object({
    status: oneOf('ok', 'degraded'),
    services: { type: 'object', additionalProperties: TEXT },
    'problems?': listOf(TEXT),
    'notes?': listOf(TEXT),
  }),
  LiveStatus: object({
    time: TIME,
    reports: listOf(
      object({
        service: oneOf(...ALL_SERVICES),
        instance: TEXT,
        role: TEXT,
        'problem?': TEXT,
        handled: WHOLE,
        lag: WHOLE,
        lagSeconds: NUMBER,
        notes: listOf(TEXT),
      }),
    ),
  }),
  Session: object({
    accessControl: FLAG,
    'name?': TEXT,
    roles: listOf(oneOf(...ROLES)),
    simulated: FLAG,
    version: TEXT,
    now: TIME,
  }),
};
