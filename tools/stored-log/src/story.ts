import { readFileSync } from 'node:fs';
import { typeOfKind } from '@kulkutie/kinds';
import type { InputKind, RouteSet, Timetable } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';
import type { Payload } from '@kulkutie/testing';
import type { Sequel } from './stored-log';

// What a new stored log is made of. A log that is already stored does not depend on this file.

const example = (name: string): string => readFileSync(packageFile('examples', name), 'utf8');
const timetable = JSON.parse(example('timetable.json')) as Timetable;
const toPasila = JSON.parse(example('route-set.json')) as RouteSet;
const throughSwitch = JSON.parse(example('tampere-route.json')) as RouteSet;

function route(messageId: number, time: string, more: Partial<RouteSet> = {}): object {
  return { ...toPasila, messageId, timeStamp: `2026-03-02T${time}:00Z`, ...more };
}

function toTikkurila(commercialTrackId: string): Partial<RouteSet> {
  return {
    routeStart: { sectionId: 'E611' },
    routeEnd: { stationInformation: { stationCode: 'TKL', stationUICCode: '18', commercialTrackId } },
  };
}

/** Train 33's second version is five minutes late from Pasila on, and stops there on another track. */
const delayed = timetable.timeTableRows.map((row, index) => {
  const late = new Date(Date.parse(row.scheduledTime) + 5 * 60_000).toISOString();
  if (index === 0) return { ...row, actualTime: row.scheduledTime };
  const commercialTrack = row.stationShortCode === 'PSL' ? '6' : row.commercialTrack;
  return { ...row, commercialTrack, liveEstimateTime: late, differenceInMinutes: 5 };
});

/** Lists that are not the defaults are logged. */
export const FLAGS = ['--empty-train-types', 'V,HV,MV,SAA'];

type Messages = readonly (readonly [InputKind, Payload])[];

/** Their bytes are kept in all three encodings: as text, as base64 (UTF-16) and deflated (over 8 KiB). */
export const UNDER_FIRST_RULES: Messages = [
  ['stations', example('stations.json')],
  ['elements', example('elements.csv')],
  ['timetable', example('timetable.json').replace('{', '{'.padEnd(9000))],
  ['routeset', Buffer.from(`\ufeff${example('route-set.xml').replace('UTF-8', 'UTF-16')}`, 'utf16le')],
  ['routeset', example('route-set-faulty.json')],
  ['routeset', route(1202, '06:26', { routeType: 'C' })],
  ['routeset', route(1203, '06:26', { routeType: 'S', trainNumber: undefined, departureDate: undefined })],
  ['routeset', route(1204, '06:25', { trainNumber: '29' })],
  ['routeset', route(1205, '06:25', { trainNumber: '31', departureDate: undefined })],
  ['routeset', example('route-set-digitraffic.json')],
];

export const SECOND_RULES = `${readFileSync(packageFile('config', 'routing.yaml'), 'utf8')}
  tampere:
    rules:
      - station: TPE
`;

/** The last ones give a conflict, an impact and a track change, which shows that both services have dealt with it all. */
export const UNDER_SECOND_RULES: Messages = [
  ['trackwork', example('tampere-track-work.json')],
  ['trackwork', example('tampere-track-work-finished.json')],
  ['restriction', example('restriction.json')],
  ['timetable', { ...timetable, trainNumber: 33 }],
  ['timetable', { ...timetable, trainNumber: 33, version: 2, timeTableRows: delayed }],
  ['override', { ...(JSON.parse(example('override.json')) as object), trainNumber: 33, track: '7' }],
  ['routeset', throughSwitch],
  // It closes the switch under that route.
  [
    'trackwork',
    {
      ...(JSON.parse(example('tampere-track-work.json')) as object),
      id: '1.2.246.586.7.1.1002',
      modified: throughSwitch.timeStamp,
    },
  ],
  [
    'trackwork',
    {
      ...(JSON.parse(example('tampere-track-work-finished.json')) as object),
      id: '1.2.246.586.7.1.1002',
      modified: throughSwitch.timeStamp,
    },
  ],
  ['routeset', route(1206, '06:36', toTikkurila('3'))],
];

/** What those lead to. */
export const LAST_DERIVED = { conflict: 'TPE', impact: 'TPE', trackchange: 'TKL' };

const DAYS = 'start=2020-07-01T00:00:00Z&end=2020-08-01T00:00:00Z';
const MORNING = 'from=2026-03-02T06:00:00Z&to=2026-03-02T09:00:00Z';

/** None of their answers depends on the clock. */
export const QUESTIONS = [
  '/routesets?version=0',
  '/routesets/2026-03-02/27',
  '/routesets/station/PSL/2026-03-02',
  '/track-changes/2026-03-02/27',
  '/train-runs/2026-03-02/27',
  '/train-runs/2026-03-02/33',
  '/stations',
  `/stations/PSL/board?${MORNING}`,
  `/trackwork-notifications.json?state=FINISHED&${DAYS}`,
  '/trackwork-notifications/1.2.246.586.7.1.1001',
  `/trafficrestriction-notifications.geojson?${DAYS}`,
  '/conflicts',
  '/rejections',
  '/audit/trains/2026-03-02/27?originals=true',
  '/audit/trains/2020-07-15/21',
  '/audit/notifications/RT1001',
];

const trackChange = (data: Record<string, unknown>): Sequel['gives'] => ({
  type: typeOfKind('trackchange'),
  data,
});

/** Each needs something that only the log remembers. */
export const SEQUELS: readonly Sequel[] = [
  {
    kind: 'routeset',
    message: route(1207, '06:27'),
    gives: trackChange({ change: 'CONFIRMED', trainNumber: '27', stationCode: 'PSL', track: '5' }),
  },
  {
    kind: 'routeset',
    message: route(1208, '06:37', toTikkurila('4')),
    gives: trackChange({ change: 'RESTORED', stationCode: 'TKL', previousTrack: '3', track: '4' }),
  },
  ...['29', '31'].map((trainNumber): Sequel => ({
    kind: 'timetable',
    message: { ...timetable, trainNumber: Number(trainNumber) },
    gives: trackChange({ change: 'CHANGED', trainNumber, stationCode: 'PSL', track: '5' }),
  })),
  {
    kind: 'routeset',
    message: { ...throughSwitch, messageId: 5003, timeStamp: '2020-07-15T05:40:00Z' },
    gives: {
      type: typeOfKind('conflict'),
      data: { severity: 'CONFLICT', notificationVersion: 1, elementName: 'TPE V0041' },
    },
  },
];
