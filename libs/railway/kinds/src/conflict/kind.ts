import { schemaOf } from '@kulkutie/basics';
import type { KindDefinition } from '../definition';
import { fileAtStation, keys } from '../filing';
import { Conflict, type Overlap } from './conflict';

const OVERLAP: Overlap = {
  severity: 'CONFLICT',
  reason: 'closed',
  stationCode: 'TPE',
  elementId: '1.2.246.586.1.24.1',
  elementName: 'TPE V0041',
};

export const conflict: KindDefinition<Conflict> = {
  title: 'Conflict',
  schema: schemaOf(
    Conflict,
    'Advice that a route was set through something closed or restricted. The first of its worst overlaps is repeated at the top.',
  ),
  example: {
    ...OVERLAP,
    overlaps: [OVERLAP],
    notificationId: '1.2.246.586.7.2.1',
    notificationVersion: 1,
    notificationKind: 'restriction',
    routeType: 'S',
    routeSetAt: '2026-03-02T08:25:00.000Z',
    causedBy: '5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f30',
    text: 'A shunting route uses TPE V0041, which LR1 closes.',
  } satisfies Conflict,
  facts: {
    station: ({ stationCode }) => stationCode,
    stations: ({ stationCode }) => [stationCode],
    train: ({ trainNumber }) => trainNumber,
    severity: ({ severity }) => severity,
  },
  filing: (data) =>
    fileAtStation('conflict', data, data.routeSetAt, [keys.notification(data.notificationId, 'conflict')]),
  summary: ({ severity, text }) => `${severity}: ${text}`,
};
