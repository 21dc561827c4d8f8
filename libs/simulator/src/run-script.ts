import { namesCommercialTrack, type RouteSet } from '@kulkutie/route-sets';
import type { Timetable } from '@kulkutie/timetables';
import { routeSetOver } from './build-route-set';
import { type CtcSystem, ctcSystemAt } from './ctc-systems';
import { Dice } from './dice';
import { HOUR, SECOND } from './durations';
import { spoiled, written } from './faulty-routes';
import { type Move, movesOf } from './moves';
import { type ExpectedEvent, jsonStep, refused, type Step } from './step';

/** A timetable is sent this long before its train leaves. */
export const NOTICE = 2 * HOUR;

export interface RunSetting {
  readonly seed: string | number;
  /** The simulator made the timetable, so it may also make up an earlier version. */
  readonly generated: boolean;
  readonly conflictsOf: (route: RouteSet) => ExpectedEvent[];
}

export function departureOf(timetable: Timetable): number {
  return Date.parse(timetable.timeTableRows[0]?.scheduledTime ?? timetable.departureDate);
}

function timetableStep(at: number, timetable: Timetable): Step {
  // Digitraffic gives the number as a number.
  const trainNumber = /^\d+$/.test(timetable.trainNumber) ? +timetable.trainNumber : timetable.trainNumber;
  return jsonStep(at, 'sim-timetables', 'timetable', timetable, { ...timetable, trainNumber });
}

/** Every message about one run, in the order of sending. */
export function* runScript(timetable: Timetable, setting: RunSetting): Generator<Step> {
  const dice = new Dice(setting.seed, timetable.departureDate, timetable.trainNumber);
  const noticeAt = departureOf(timetable) - NOTICE;
  const fate = setting.generated ? dice.fraction() : 1;
  let timetableIsLate = fate < 0.02;
  if (fate >= 0.02 && fate < 0.07) {
    const timeTableRows = timetable.timeTableRows.map((row) => ({ ...row, commercialTrack: '1' }));
    yield timetableStep(noticeAt, { ...timetable, timeTableRows });
    yield timetableStep(noticeAt + NOTICE / 2, { ...timetable, version: timetable.version + 1 });
  } else if (!timetableIsLate) yield timetableStep(noticeAt, timetable);

  let at = noticeAt;
  let repeat: ((at: number) => Step) | undefined;
  for (const move of movesOf(timetable, dice)) {
    const setAt = move.overtaken ? at - SECOND : undefined;
    at = Math.max(Math.floor(move.due / SECOND) * SECOND, at + 2 * SECOND);
    const route = routeOf(move, setAt ?? at, timetable, dice);
    const system = ctcSystemAt(route.routeEnd.stationInformation?.stationCode ?? '');
    const step = routeStep(at, route, system);

    if (repeat && dice.chance(0.5)) {
      yield repeat(at);
      repeat = undefined;
    }
    if (dice.chance(0.006)) {
      const write = spoiled(route, dice);
      yield refused({ ...step, payload: (format) => write(format ?? system.format) }, 'rejected');
    }
    const { trainNumber, departureDate } = timetable;
    const told = move.tells && { ...move.tells, trainNumber, departureDate, routeSetAt: route.timeStamp };
    const changes: ExpectedEvent[] = told ? [{ kind: 'trackchange', data: told }] : [];
    yield { ...step, events: [...step.events, ...changes, ...setting.conflictsOf(route)] };

    if (dice.chance(0.015)) {
      const format = dice.pick(['json', 'xml'] as const);
      repeat = (later) => refused(routeStep(later, route, { ...system, format }), 'duplicate');
    }
    if (timetableIsLate && move.type === 'T') {
      yield timetableStep(at + SECOND, timetable);
      timetableIsLate = false;
    }
  }
}

function routeOf({ type, sections }: Move, at: number, timetable: Timetable, dice: Dice): RouteSet {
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
    payload: (format) => written(route, format ?? system.format),
    incidental: !namesCommercialTrack(route),
  };
}
