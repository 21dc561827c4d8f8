import type { SearchHit } from '@kulkutie/api-types';
import { summaryOf } from '@kulkutie/audit';
import {
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrainNumber,
  parseDay,
} from '@kulkutie/basics';
import { notificationNumber, parseNotificationId, type Station } from '@kulkutie/kinds';
import { endOf, keys } from '../keys';
import { dataOf, type View } from '../view';
import { notificationVersions } from './notifications';
import { stations } from './registers';
import { isKnownRun } from './run-events';

const HITS_OF_A_TYPE = 8;
/** `5`, `IC 5` or `ic5`, perhaps with a date after it. */
const TRAIN = /^(?:[a-z]{1,5}\s+)?(\S+)(?:\s+(\d{4}-\d\d-\d\d))?$/i;

/** Whatever the text can name: a notification, train runs, stations or messages. */
export function search(view: View, query: string): SearchHit[] {
  const text = query.trim();
  if (text === '') return [];
  return [notificationHits, trainHits, stationHits, messageHits].flatMap((hits) => hits(view, text));
}

function notificationHits(view: View, text: string): SearchHit[] {
  const ids = (['trackwork', 'restriction'] as const).flatMap(
    (kind) => parseNotificationId(text, kind) ?? [],
  );
  return ids.flatMap((id) => {
    const latest = notificationVersions(view, id).at(-1)?.notification;
    return latest ? { type: 'notification', id, label: `${notificationNumber(id)}, ${latest.state}` } : [];
  });
}

function trainHits(view: View, text: string): SearchHit[] {
  const [, spelt = '', day] = TRAIN.exec(text) ?? [];
  for (const candidate of [spelt, spelt.replace(/^[a-z]+(?=\d)/i, '')]) {
    const trainNumber = normaliseTrainNumber(candidate);
    if (!isTrainNumber(trainNumber)) continue;
    const dates = datesOfTrain(view, trainNumber, day && parseDay(day));
    if (dates.length === 0) continue;
    return dates.map((departureDate) => ({
      type: 'train',
      trainNumber,
      departureDate,
      label: `Train ${trainNumber} on ${departureDate}`,
    }));
  }
  return [];
}

function datesOfTrain(view: View, train: string, date?: string): string[] {
  const dates = new Set<string>();
  for (const key of view.keysUnder(keys.train(train, date))) {
    const departureDate = key.slice(keys.train(train).length, key.lastIndexOf('/'));
    if (!dates.has(departureDate) && isKnownRun(view, { departureDate, trainNumber: train }))
      dates.add(departureDate);
    if (dates.size === HITS_OF_A_TYPE) break;
  }
  return [...dates];
}

function stationHits(view: View, text: string): SearchHit[] {
  const code = normaliseStationCode(text);
  const wanted = folded(text);
  const rank = ({ stationShortCode, stationName, stationNames, passengerTraffic }: Station): number => {
    if (stationShortCode === code) return 0;
    const names = [stationName, ...Object.values(stationNames ?? {})].map(folded);
    if (names.some((name) => name.startsWith(wanted))) return passengerTraffic ? 1 : 2;
    return wanted.length > 2 && names.some((name) => name.includes(wanted)) ? 3 : Infinity;
  };
  const hits = stations(view)
    .filter((one) => rank(one) < Infinity)
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, HITS_OF_A_TYPE)
    .map(({ stationShortCode, stationName }) =>
      stationHit(stationShortCode, `${stationName} (${stationShortCode})`),
    );
  const unregistered =
    isStationCode(code) && !hits.some((hit) => hit.stationCode === code) && isMentioned(view, code);
  return unregistered ? [stationHit(code, code), ...hits] : hits;
}

function stationHit(stationCode: string, label: string): SearchHit & { type: 'station' } {
  return { type: 'station', stationCode, label };
}

/** Registers lag, so a station that only routes or timetables name is found too. */
function isMentioned(view: View, code: string): boolean {
  const prefix = keys.stationDay(code);
  const sql = `SELECT 1 FROM marks WHERE key >= @prefix AND key < @end AND recorded <= @asOf
    UNION ALL SELECT 1 FROM stops WHERE station = @code AND time <= @asOf LIMIT 1`;
  return view.one(sql, { prefix, end: endOf(prefix), code }) !== undefined;
}

function messageHits(view: View, text: string): SearchHit[] {
  const event = view.byId(text.toLowerCase());
  return (event ? [event] : view.byMessageId(text, HITS_OF_A_TYPE)).map((row) => ({
    type: 'event',
    id: row.id,
    label:
      row.data === null || row.kind === 'judgement' ? `Event ${row.id}` : summaryOf(row.kind, dataOf(row)),
  }));
}

/** `Hämeenlinna` is found by `hameen`. */
function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
