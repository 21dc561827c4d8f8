import type { SearchHit } from '@kulkutie/api-types';
import { summaryOf } from '@kulkutie/audit';
import {
  addDays,
  helsinkiDay,
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrainNumber,
} from '@kulkutie/basics';
import { notificationNumber, parseNotificationId, type RouteSet, type Station } from '@kulkutie/kinds';
import { requireRuns, requireWhole } from '../archived';
import { endOf, keys } from '../keys';
import { dataOf, type EventRow, type View } from '../view';
import { notificationVersions } from './notifications';
import { translatedStations } from './registers';
import { isKnownRun } from './run-events';
import { type LoggedRun, viewOfRun } from './run-views';
import { takeDay } from './typed-day';

const MOST_HITS = { train: 100, station: 20, event: 20 };
/** Each CTC system numbers its own messages, so one ID names many. */
const MOST_NAMESAKES = 1000;
const FILLERS = new Set(['train', 'juna', 'tag', 'at', 'on', 'in', 'to', 'from', 'station']);

/** Whatever the text can name: a notification, train runs, stations or messages. */
export function search(view: View, query: string): SearchHit[] {
  const text = query.trim();
  if (text === '') return [];
  // `ESKO 7001` has the form of `IC 45`, but is no train.
  const ofSystem = systemMessageHits(view, text);
  if (ofSystem.length > 0) return ofSystem;
  const hits = [notificationHits, trainHits, stationHits, messageHits].flatMap((find) => find(view, text));
  // Stations stay in the log, and all else that can be named has a digit.
  if (hits.length === 0 && /\d/.test(text)) requireWhole(view);
  return hits;
}

/** The last that is kept says so, if some are left out. */
function atMost<Hit extends SearchHit>(most: number, hits: Hit[]): Hit[] {
  return hits
    .slice(0, most)
    .map((hit, nth) => (nth === most - 1 && hits.length > most ? { ...hit, more: true } : hit));
}

function notificationHits(view: View, text: string): SearchHit[] {
  const ids = (['trackwork', 'restriction'] as const).flatMap(
    (kind) => parseNotificationId(text, kind) ?? [],
  );
  return ids.flatMap((id) => {
    const latest = notificationVersions(view, id).at(-1);
    if (!latest) return [];
    const remark = latest.unplaced.length > 0 ? ', not placed' : '';
    return {
      type: 'notification',
      id,
      label: `${notificationNumber(id)}, ${latest.notification.state}${remark}`,
    };
  });
}

/** `5`, `IC 5` or `ic5`, perhaps with a day and a station that it calls at. */
function trainHits(view: View, text: string): SearchHit[] {
  const typed = text.split(/[\s,]+/).filter((word) => !FILLERS.has(folded(word)));
  const { day, rest } = takeDay(typed.map(folded), helsinkiDay(view.isPast ? view.asOf : Date.now()));
  // As typed, since `LÄ` is not `LA`.
  const words = rest.map((word) => typed.find((one) => folded(one) === word) ?? word);
  const spelt = words.find((word) => /\d/.test(word)) ?? words.at(-1) ?? '';
  const fits = runFilter(
    view,
    words.filter((word) => word !== spelt),
    day,
  );
  for (const candidate of [spelt, spelt.replace(/^[a-z]+(?=\d)/i, '')]) {
    const trainNumber = normaliseTrainNumber(candidate);
    if (!isTrainNumber(trainNumber)) continue;
    if (day) requireRuns(view, day, day, trainNumber);
    // A night train is looked for by the morning when it came.
    const dates = (day ? [day, addDays(day, -1)] : [undefined]).flatMap((date) =>
      datesOfTrain(view, trainNumber, date),
    );
    if (dates.length === 0) continue;
    const hits = dates.map((departureDate) => {
      const label = `Train ${trainNumber} on ${departureDate}`;
      return { type: 'train', trainNumber, departureDate, label } as const;
    });
    return atMost(MOST_HITS.train, hits).filter((hit) => fits(hit.departureDate, () => viewOfRun(view, hit)));
  }
  return [];
}

/** `words` may be a type, a station or both. `HL` is either, so the run decides. */
function runFilter(
  view: View,
  words: readonly string[],
  day?: string,
): (departureDate: string, read: () => LoggedRun | undefined) => boolean {
  const found = new Map<string, string[]>();
  const codesOf = (place: string): string[] =>
    found.get(place) ??
    (found
      .set(
        place,
        stationHits(view, place).flatMap((hit) => hit.stationCode ?? []),
      )
      .get(place) as string[]);
  const isStation = (word: string): boolean =>
    word.length > 3 ? codesOf(word).length > 0 : codesOf(word).includes(normaliseStationCode(word));
  return (departureDate, read) => {
    const isOfDay = day === undefined || day === departureDate;
    if (isOfDay && words.length === 0) return true;
    const run = read();
    const isType = (word: string): boolean =>
      [run?.trainType, run?.commuterLineID].includes(word.toUpperCase()) ||
      (/^[a-z]{1,5}$/i.test(word) && !isStation(word) && (words.length === 1 || !isStation(words.join(' '))));
    const type = words.findIndex(isType);
    const place = words.filter((_, nth) => nth !== type).join(' ');
    // A run with no timetable may call anywhere.
    if (!run) return isOfDay && (!place || codesOf(place).length > 0);
    const isOnDay = (time: string): boolean => helsinkiDay(Date.parse(time)) === day;
    return run.calls.some(
      ({ stationCode, arrival, departure }) =>
        (!place || codesOf(place).includes(stationCode)) &&
        (isOfDay ||
          [arrival, departure].some((row) => row && [row.scheduledTime, row.expectedTime].some(isOnDay))),
    );
  };
}

function datesOfTrain(view: View, train: string, date?: string): string[] {
  const dates = new Set<string>();
  for (const key of view.keysUnder(keys.train(train, date))) {
    const departureDate = key.slice(keys.train(train).length, key.lastIndexOf('/'));
    if (!dates.has(departureDate) && isKnownRun(view, { departureDate, trainNumber: train }))
      dates.add(departureDate);
    if (dates.size > MOST_HITS.train) break;
  }
  return [...dates];
}

function stationHits(view: View, text: string): (SearchHit & { type: 'station' })[] {
  const code = normaliseStationCode(text);
  const wanted = folded(text);
  const rank = ({ stationShortCode, stationName, stationNames, passengerTraffic }: Station): number => {
    if (stationShortCode === code) return 0;
    const names = [stationName, ...Object.values(stationNames ?? {})].filter(Boolean).map(folded);
    if (names.some((name) => name.startsWith(wanted))) return passengerTraffic ? 1 : 2;
    return wanted.length > 2 && names.some((name) => name.includes(wanted)) ? 3 : Infinity;
  };
  // People call "Pasila asema" Pasila, and mean it before "Pasila autojuna-asema".
  const length = ({ stationName }: Station): number => stationName.replace(/ asema$/, '').length;
  const hits = translatedStations(view)
    .filter((one) => rank(one) < Infinity)
    .sort((a, b) => rank(a) - rank(b) || length(a) - length(b))
    .map(({ stationShortCode, stationName }) =>
      stationHit(stationShortCode, `${stationName} (${stationShortCode})`),
    );
  const unregistered =
    isStationCode(code) && !hits.some((hit) => hit.stationCode === code) && isMentioned(view, code);
  return atMost(MOST_HITS.station, unregistered ? [stationHit(code, code), ...hits] : hits);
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
  return eventHits(event ? [event] : view.byMessageId(text, MOST_HITS.event + 1));
}

function systemMessageHits(view: View, text: string): SearchHit[] {
  const [, system, id] = /^(.*\S)\s+(\d+)$/.exec(folded(text)) ?? [];
  if (id === undefined) return [];
  const isOfSystem = (row: EventRow): boolean =>
    row.kind === 'routeset' && folded(dataOf<RouteSet>(row).clientSystem) === system;
  return eventHits(view.byMessageId(id, MOST_NAMESAKES).filter(isOfSystem));
}

function eventHits(rows: readonly EventRow[]): SearchHit[] {
  const hits = rows.map((row): SearchHit => ({
    type: 'event',
    id: row.id,
    label:
      row.data === null || row.kind === 'judgement' ? `Event ${row.id}` : summaryOf(row.kind, dataOf(row)),
  }));
  return atMost(MOST_HITS.event, hits);
}

/** `Hämeenlinna` is found by `hameen`. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
