// A train's bad day. It knows where and when the train really is, and nothing of the platform's rules.
import { isoTime, passengerTrack } from '@kulkutie/basics';
import { buildRouteSet, Dice } from '@kulkutie/simulator';

export const MINUTE = 60_000;
const VERSIONS_EVERY = 5 * MINUTE;

/**
 * The messages of one run, in order. `rows` has the truth: each row's `real` time, and its `realTrack` once routed.
 * A version's `told` is its rows, each with its `truth`. A route's `sets` is the row that it is for.
 */
export function disturb(plan, seed, dayStart) {
  const dice = new Dice(seed, plan.departureDate, plan.trainNumber);
  const rows = plan.timeTableRows.map(
    ({ stationShortCode, type, scheduledTime, commercialStop, commercialTrack }) => ({
      station: stationShortCode,
      type,
      at: Date.parse(scheduledTime),
      stop: commercialStop === true,
      track: commercialTrack,
      cancelled: false,
    }),
  );
  const shift = dice.chance(0.1) ? dice.pick([-4, 7, 20, 45]) * MINUTE : 0;
  const hold = runLate(rows, shift, dice);
  const start = Math.min(rows[0].at, rows[0].at + shift);
  const isExtra = dice.chance(0.04);
  const opens = isExtra ? Math.max(dayStart + MINUTE, start - 150 * MINUTE) : dayStart;
  const heading = { ...plan, cancelled: false, timetableType: isExtra ? 'ADHOC' : 'REGULAR' };
  heading.timetableAcceptanceDate = isExtra ? isoTime(opens) : undefined;

  const messages = [];
  let last;
  const report = (at) => {
    const told = rows.filter(({ dropped }) => !dropped).map((row) => ({ ...row, truth: row }));
    const timeTableRows = told.map(asSent);
    const text = JSON.stringify(timeTableRows);
    if (text === last) return;
    last = text;
    messages.push({
      at,
      kind: 'timetable',
      told,
      payload: { ...heading, version: messages.length + 1, timeTableRows },
    });
  };
  const acts = [{ at: opens, act: report }];
  const replan = (at, change) =>
    acts.push({ at: Math.max(at, opens + 1), act: (now) => (change(), report(now)) });
  if (shift) replan(start - dice.between(30, 140) * MINUTE, () => rows.forEach((row) => (row.at += shift)));
  for (const [first, change] of replans(rows, dice)) {
    // Before any route is set for the place.
    const before =
      rows
        .slice(0, first)
        .filter(({ stop }) => stop)
        .at(-3)?.real ?? start;
    replan(before - dice.between(6, 100) * MINUTE, change);
  }
  const watch = watcher(rows, hold, dice);
  const end = rows.at(-1).real + VERSIONS_EVERY;
  for (let at = start - dice.between(60, 360) * 1000; at < end; at += VERSIONS_EVERY)
    acts.push({ at, act: () => (watch(at), report(at)) });
  acts.push(...routes(plan, rows, dice, messages));
  for (const { at, act } of acts.sort((a, b) => a.at - b.at)) act(at);
  return messages.map((message) => ({ ...message, run: plan }));
}

const asSent = ({ station, type, at, stop, track, cancelled, estimate, actual, unknownDelay }) => ({
  stationShortCode: station,
  type,
  scheduledTime: isoTime(at),
  commercialStop: stop,
  commercialTrack: track,
  cancelled,
  liveEstimateTime: estimate && isoTime(estimate),
  actualTime: actual && isoTime(actual),
  unknownDelay,
});

/** Gives each row its real time, and tells where the train is held. It makes up time only by standing less. */
function runLate(rows, shift, dice) {
  const hold = dice.chance(0.4)
    ? dice.pick(rows.filter(({ type, stop }) => type === 'DEPARTURE' && stop))
    : undefined;
  let late = 0;
  rows.forEach((row, nth) => {
    if (row.type === 'DEPARTURE' && nth > 0) late = Math.max(0, late - (row.at - rows[nth - 1].at));
    late += row === hold ? dice.between(5, 70) * MINUTE : dice.between(0, 8) * 1000;
    row.real = Math.max(row.at + shift + late, rows[nth - 1]?.real ?? 0);
  });
  return hold;
}

/** Changes of plan, each with the index of the first row that it touches. */
function replans(rows, dice) {
  const arrivals = (isStop) =>
    rows.flatMap((row, nth) => (row.type === 'ARRIVAL' && rows[nth + 1] && row.stop === isStop ? nth : []));
  const [stops, passes] = [arrivals(true), arrivals(false)];
  const set = (from, to, values) => [
    from,
    () => rows.slice(from, to).forEach((row) => Object.assign(row, values)),
  ];
  const call = (nth, values) => set(nth, nth + 2, values);
  const cancel = (from, to) => set(from, to, { cancelled: true });
  const track = () => String(dice.between(1, 12));
  const choices = [
    [0.1, stops, (nth) => call(nth, { track: track() })],
    [0.08, passes, (nth) => call(nth, { stop: true, track: track() })],
    [0.08, passes, (nth) => call(nth, { dropped: true })],
    [0.04, stops, (nth) => call(nth, dice.pick([{ dropped: true }, { stop: false }]))],
  ];
  const cancellation = dice.pick([
    [0.3, stops, (nth) => cancel(nth + 1, rows.length)],
    [0.15, passes, (nth) => cancel(nth + 1, rows.length)],
    [0.2, stops, (nth) => cancel(0, nth + 1)],
    [0.3, stops.slice(0, -1), (nth) => cancel(nth + 1, stops[stops.indexOf(nth) + 1] + 1)],
    [0.15, [0], () => cancel(0, rows.length)],
  ]);
  return [...choices, cancellation].flatMap(([chance, places, change]) =>
    places.length > 0 && dice.chance(chance) ? [change(dice.pick(places))] : [],
  );
}

/** The timetable system: it loses some actual times, and its estimates are right, absent, stale or given up. */
function watcher(rows, hold, dice) {
  const estimates = dice.pick(['right', 'right', 'none', 'stale', 'gloomy', 'unknown']);
  const lost = new Set(rows.filter(() => dice.chance(0.1)));
  return (now) => {
    const knowsHold = hold && now > hold.at - 5 * MINUTE;
    for (const row of rows.filter(({ cancelled }) => !cancelled)) {
      const isAhead = row.real > now;
      const isHeld = hold && row.real >= hold.real;
      row.actual = isAhead || lost.has(row) ? undefined : row.real;
      row.unknownDelay = (estimates === 'unknown' && isHeld && knowsHold && now < hold.real) || undefined;
      if (estimates === 'right' && isAhead) row.estimate = isHeld && !knowsHold ? row.at : row.real;
      if (estimates === 'stale') row.estimate ??= row.at;
      if (estimates === 'gloomy' && row.stop) row.estimate ??= row.real + 20 * MINUTE;
    }
  };
}

/** A route into each stop. Where a train calls twice, it is set as the train leaves the stop before, and names both. */
function routes(plan, rows, dice, messages) {
  const isTwice = ({ station }) =>
    rows.filter((row, nth) => row.station === station && (nth === 0 || row.type === 'ARRIVAL')).length > 1;
  const isServed = (row) => row.stop && !row.cancelled && !row.dropped && passengerTrack(row.track);
  return rows.flatMap((row, nth) => {
    if (nth > 0 ? row.type !== 'ARRIVAL' : isTwice(row)) return [];
    const other = dice.chance(0.15) && String(dice.between(1, 12));
    const from = rows.slice(0, nth).findLast((one) => one.stop && one.type === 'DEPARTURE');
    const namesBoth = from && isTwice(row);
    const act = (at) => {
      if (!isServed(row) || (namesBoth && !isServed(from))) return;
      const { trainNumber, departureDate } = plan;
      const to = (one, track) =>
        buildRouteSet({ at, trainNumber, departureDate, station: one.station, track });
      row.realTrack = other || passengerTrack(row.track);
      const payload = to(row, row.realTrack);
      if (namesBoth) {
        const arrived = rows[rows.indexOf(from) - 1];
        payload.routeStart = to(from, (arrived ?? from).realTrack ?? passengerTrack(from.track)).routeEnd;
      }
      messages.push({ at, kind: 'routeset', payload, sets: row });
    };
    return { at: namesBoth ? from.real - 20_000 : row.real - 90_000, act };
  });
}
