import { isoTime } from '@kulkutie/basics';
import { namesCommercialTrack, type RouteSet, type Timetable } from '@kulkutie/kinds';
import { routeSetOver } from './build-route-set';
import { type CtcSystem, ctcSystemAt } from './ctc-systems';
import { Dice } from './dice';
import { HOUR, MINUTE, SECOND } from './durations';
import { spoiled, written } from './faulty-routes';
import { GREATEST_DELAY, journeyOf } from './journey';
import { type Move, movesOf, type RouteMove } from './moves';
import { type ExpectedEvent, jsonStep, refused, type Step } from './step';
import { TimetableFeed } from './timetable-feed';

/** Nothing is sent earlier than this before its train leaves. */
export const NOTICE = 5 * HOUR;
/** Nor later than this after it should have arrived. */
export const AFTERMATH = GREATEST_DELAY + 15 * MINUTE;

/**
 * When the platform gets the messages: each at its own time, or all from some moment on. Some rules go by the time
 * of receipt, so the script must know. If it is left out, the script keeps to what is true at any time.
 */
export type Receipt = 'on time' | number;

export interface RunSetting {
  readonly seed: string | number;
  readonly receipt?: Receipt;
  readonly conflictsOf: (route: RouteSet) => ExpectedEvent[];
}

export function departureOf(timetable: Timetable): number {
  return Date.parse(timetable.timeTableRows[0]?.scheduledTime ?? timetable.departureDate);
}

export function endOf(timetable: Timetable): number {
  return Date.parse(timetable.timeTableRows.at(-1)?.scheduledTime ?? timetable.departureDate) + AFTERMATH;
}

function timetableStep(at: number, timetable: Timetable): Step {
  // Digitraffic gives the number as a number.
  const trainNumber = /^\d+$/.test(timetable.trainNumber) ? +timetable.trainNumber : timetable.trainNumber;
  const step = jsonStep(at, 'sim-timetables', 'timetable', timetable, { ...timetable, trainNumber });
  return { ...step, train: timetable.trainNumber };
}

/** Every message about one run, in the order of sending. */
export function* runScript(given: Timetable, setting: RunSetting): Generator<Step> {
  const { seed, receipt = -Infinity } = setting;
  const dice = new Dice(seed, given.departureDate, given.trainNumber);
  const isOnTime = receipt === 'on time';
  const isNeverEarly = isOnTime || receipt > endOf(given);
  let timetableIsLate = dice.chance(0.02);
  const isFollowed = !timetableIsLate && dice.chance(0.9);
  const clockAhead = isOnTime && dice.chance(0.06) ? dice.pick([5 * MINUTE, HOUR, 3 * HOUR]) : 0;

  let at = departureOf(given) - NOTICE;
  let timetable = given;
  if (isOnTime && isFollowed && dice.chance(0.05)) {
    const timeTableRows = given.timeTableRows.map((row) => ({
      ...row,
      commercialTrack: row.commercialTrack && '1',
    }));
    yield { ...timetableStep(at, { ...given, timeTableRows }), incidental: true };
    timetable = { ...given, version: given.version + 1 };
  }
  at += HOUR;
  if (!timetableIsLate) yield timetableStep(at, timetable);

  const journey = journeyOf(timetable, isFollowed, dice);
  const feed = new TimetableFeed(timetable, journey, dice);
  const replans = isFollowed && isNeverEarly;
  const moves = movesOf({
    timetable,
    journey,
    dice,
    isFollowed,
    replans,
    overtakes: isNeverEarly && !clockAhead,
  });
  const { trainNumber, departureDate } = timetable;
  const lastStamps = new Map<string, number>();
  const changesOf = ({ tells }: Move, byRoute: boolean): ExpectedEvent[] => {
    if (!tells) return [];
    const routeSetAt = isoTime(byRoute ? (lastStamps.get(tells.stationCode) ?? at) : at);
    const source = byRoute ? 'ROUTE' : 'TIMETABLE';
    return [{ kind: 'trackchange', data: { ...tells, trainNumber, departureDate, source, routeSetAt } }];
  };

  let repeat: ((at: number) => Step) | undefined;
  let straggler: Timetable | undefined;
  for (const move of moves) {
    at = Math.max(Math.floor(move.due / SECOND) * SECOND, at + 2 * SECOND);
    if (move.type === 'version') {
      const version = feed.next(move.due, move.edit);
      if (move.incidental && !straggler && dice.chance(0.02)) {
        straggler = version;
        continue;
      }
      const step = timetableStep(at, version);
      const events = [...step.events, ...changesOf(move, move.releasesRoute ?? false)];
      yield { ...step, events, incidental: move.incidental };
      if (straggler) yield { ...timetableStep(at, straggler), incidental: true };
      straggler = undefined;
      continue;
    }

    const station = move.sections[5].stationInformation?.stationCode ?? '';
    const system = ctcSystemAt(station);
    const stamp = move.overtaken ? (lastStamps.get(station) ?? at) - SECOND : at - system.clockBehind;
    let route = routeOf(move, stamp, timetable, dice);
    if (clockAhead && dice.chance(0.5)) {
      // Whether such a route runs into work depends on which time is believed, so it is kept clear of any.
      const ahead = { ...route, timeStamp: isoTime(at + clockAhead) };
      const clashes = [route, { ...route, timeStamp: isoTime(at) }, ahead].flatMap(setting.conflictsOf);
      if (clashes.length === 0) route = ahead;
    } else if (route.departureDate && !timetableIsLate && dice.chance(0.02)) {
      route = { ...route, departureDate: wrongDate(departureDate, dice) };
    }
    if (namesCommercialTrack(route)) lastStamps.set(station, Date.parse(route.timeStamp));
    const step = routeStep(at, route, system);

    if (repeat && dice.chance(0.5)) {
      yield repeat(at);
      repeat = undefined;
    }
    if (dice.chance(0.006)) {
      const write = spoiled(route, dice);
      yield refused({ ...step, payload: (format) => write(format ?? system.format) }, 'rejected');
    }
    // A cancel names no new track: one that follows it is the timetable's.
    const byRoute = move.type !== 'C' || move.tells?.change === 'WITHDRAWN';
    yield { ...step, events: [...step.events, ...changesOf(move, byRoute), ...setting.conflictsOf(route)] };

    if (dice.chance(0.015)) {
      const format = dice.pick(['json', 'xml'] as const);
      repeat = (later) => refused(routeStep(later, route, { ...system, format }), 'duplicate');
    }
    if (timetableIsLate && move.type === 'T') {
      yield timetableStep(at + SECOND, timetable);
      timetableIsLate = false;
    }
  }
  if (timetableIsLate) yield timetableStep(at, timetable);
}

/** The day before or after, as when operating day and calendar day are mixed up, or a zero for "none". */
function wrongDate(departureDate: string, dice: Dice): string {
  const day = Date.parse(departureDate);
  return isoTime(dice.pick([day - 24 * HOUR, day + 24 * HOUR, 0])).slice(0, 10);
}

function routeOf({ type, sections }: RouteMove, at: number, timetable: Timetable, dice: Dice): RouteSet {
  const shuntingUnit = type === 'S' && dice.chance(0.7);
  return routeSetOver(sections, {
    at,
    routeType: type,
    trainNumber: shuntingUnit ? `F${timetable.trainNumber.slice(-5)}` : timetable.trainNumber,
    departureDate: shuntingUnit || dice.chance(0.03) ? undefined : timetable.departureDate,
  });
}

function routeStep(at: number, route: RouteSet, system: CtcSystem): Step {
  return {
    ...jsonStep(at, system.sender, 'routeset', route),
    train: route.trainNumber,
    payload: (format) => written(route, format ?? system.format),
    incidental: !namesCommercialTrack(route),
  };
}
