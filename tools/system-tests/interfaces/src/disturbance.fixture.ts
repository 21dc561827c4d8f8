import { isoTime } from '@kulkutie/basics';
import { headingOf } from '@kulkutie/calls';
import { stationBoard, trackChangesOfTrain, viewOfRun } from '@kulkutie/read-models';
import { startServices } from '@kulkutie/test-services';
import { disturb, MINUTE } from './disturb.fixture';
import { Planner } from './planner.fixture';

const WINDOW = 60 * MINUTE;
const idOf = ({ departureDate, trainNumber }) => `${departureDate}_${trainNumber}`;
const sideOf = ({ type }) => type.toLowerCase();

/** Disturbs the timetables, and looks at every board and feed at each step. `reaches` may keep a message from the platform. */
export async function checkDisturbedDay(plans, { seed, stepMinutes, reaches = () => true }) {
  let now = Math.min(...plans.map((plan) => Date.parse(plan.timeTableRows[0].scheduledTime))) - 180 * MINUTE;
  const messages = plans.flatMap((plan) => disturb(plan, seed, now)).sort((a, b) => a.at - b.at);
  const codes = [...new Set(plans.flatMap((plan) => plan.timeTableRows.map((row) => row.stationShortCode)))];
  const tally = { runs: plans.length, messages: messages.length, steps: 0, rows: 0, announced: 0 };
  const findings = new Map();
  const find = (rule, what, detail = '') =>
    findings.has(`${rule}: ${what}`) || findings.set(`${rule}: ${what}`, `at ${isoTime(now)} ${detail}`);
  const [services, planner] = [await startServices(), new Planner(() => now)];
  const [versions, routed] = [new Map(), new Set()];
  try {
    // Each station is named by its code, so that headsigns can be compared.
    const stations = codes.map((code) => ({
      stationShortCode: code,
      stationName: code,
      latitude: 60,
      longitude: 25,
    }));
    await services.send([{ kind: 'stations', payload: JSON.stringify(stations), at: now }]);
    for (; messages.length > 0; now += stepMinutes * MINUTE) {
      const later = messages.findIndex(({ at }) => at > now);
      const due = messages.splice(0, later < 0 ? Infinity : later);
      for (const message of due) {
        if (message.told) versions.set(idOf(message.run), message);
        else routed.add(message.sets);
      }
      const sent = due.filter(reaches).map((one) => ({ ...one, payload: JSON.stringify(one.payload) }));
      for (const { index, verdict } of await services.send(sent))
        if (verdict.status !== 'accepted') find('refused', idOf(sent[index].run), JSON.stringify(verdict));
      const view = await services.view();
      if (tally.steps++ === 0) await planner.load(view);
      const board = codes.flatMap((code) => stationBoard(view, code, { from: now, to: now + WINDOW }).calls);
      const callsOf = new Map();
      for (const call of board) callsOf.set(idOf(call), [...(callsOf.get(idOf(call)) ?? []), call]);
      for (const [id, { run, told }] of versions) {
        const calls = callsOf.get(id) ?? [];
        checkAgainstTruth(told, calls, {
          now,
          routed,
          find: (rule, what, detail) => find(rule, `${id} ${what}`, detail),
        });
        if (calls.length === 0) continue;
        checkOrder(viewOfRun(view, run), find);
        checkAnnouncements(calls, trackChangesOfTrain(view, run.departureDate, run.trainNumber), find);
      }
      tally.rows += checkFeeds(
        board,
        await planner.update(
          view,
          due.map(({ run }) => run),
        ),
        now,
        find,
      );
    }
    const view = await services.view();
    for (const { departureDate, trainNumber } of plans)
      tally.announced += trackChangesOfTrain(view, departureDate, trainNumber).length;
    return { tally, findings: [...findings].map((finding) => finding.join(' ')) };
  } finally {
    await services.stop();
  }
}

function checkAgainstTruth(told, calls, { now, routed, find }) {
  const reached = told.findLastIndex(({ actual }) => actual);
  const end = told.findLast((row) => row.type === 'ARRIVAL' && !row.cancelled);
  told.forEach((row, nth) => {
    // A departure leads nowhere if the place where the train was to turn has been dropped.
    if (!row.stop || (!row.cancelled && nth > told.indexOf(end))) return;
    const call = calls.find(
      (one) => one.stationCode === row.station && Date.parse(one[sideOf(row)]?.scheduledTime) === row.at,
    );
    const [shown, where] = [call?.[sideOf(row)], `${row.station} ${sideOf(row)}`];
    if (!shown) {
      const isToCome = nth > reached && row.truth.real > now && row.at < now + WINDOW;
      if (isToCome && isShownAhead(told, nth, reached, now)) find('not on the board', where);
      return;
    }
    if (shown.cancelled !== row.cancelled) find('cancellation', where);
    if (row.cancelled) return;
    if (nth <= reached && (Date.parse(shown.expectedTime) > now || shown.delayUnknown))
      find('gone, but ahead', where);
    if (routed.has(row.truth) && shown.shownTrack !== row.truth.realTrack)
      find('wrong track', where, `${shown.shownTrack} for ${row.truth.realTrack}`);
    if (end.stop && call.terminus !== end.station) find('wrong terminus', where, call.terminus);
  });
}

/** Whether a reader of the last version can tell that the train has yet to come to a row. */
function isShownAhead(told, nth, reached, now) {
  const row = told[nth];
  if (row.cancelled) return row.at >= now;
  if (row.unknownDelay || (row.estimate ?? row.at) >= now) return true;
  if (reached < 0) return false;
  if (reached === nth - 1 && row.type === 'DEPARTURE') return told[reached].actual > now - 10 * MINUTE;
  const between = told.slice(reached + 1, nth + 1);
  const running = between.reduce(
    (sum, one, n) => sum + (one.type === 'ARRIVAL' ? one.at - told[reached + n].at : 0),
    0,
  );
  return !between.some(({ estimate }) => estimate) && told[reached].actual + running >= now;
}

function checkOrder(run, find) {
  const rows = run.calls.flatMap(({ arrival, departure }) => [arrival, departure]);
  const times = rows.filter((row) => row?.commercialStop && !row.cancelled).map((row) => row.expectedTime);
  if (times.some((time, nth) => time < times[nth - 1])) find('runs backwards', idOf(run));
}

function checkAnnouncements(calls, changes, find) {
  for (const call of calls) {
    for (const side of ['arrival', 'departure']) {
      const row = call[side];
      if (!row || row.cancelled) continue;
      const last = changes.findLast(
        ({ callId, appliesTo }) => callId === call.callId && appliesTo.includes(side.toUpperCase()),
      );
      if (last ? !last.expired && last.track !== row.shownTrack : row.changed && row.plannedTrack)
        find(
          'announcement',
          `${idOf(call)} ${call.stationCode} ${side}`,
          `${last?.track} for ${row.shownTrack}`,
        );
    }
  }
}

/** What runs in the window must be the same on the boards and in the planner. A planner's stop has one platform. */
function checkFeeds(board, { realtime, siri, dropped }, now, find) {
  for (const one of dropped) find('dropped', one);
  const linesOf = (trip, { id, arrival, departure, alights, boards, headsign }) =>
    [alights && ['arrives', arrival], boards && [`leaves for ${headsign}`, departure]]
      .filter((event) => event && event[1] * 1000 >= now + 1000 && event[1] * 1000 < now + WINDOW - 1000)
      .map(([what, time]) => `${trip} ${id} ${what} ${isoTime(time * 1000)}`);
  const shown = board.flatMap((call) => {
    const [arrival, departure] = [call.arrival, call.departure].map((row) =>
      row?.cancelled ? undefined : row,
    );
    return linesOf(idOf(call), {
      id: `${call.stationCode}_${(departure ?? arrival)?.shownTrack ?? 0}`,
      arrival: Math.floor(Date.parse(arrival?.expectedTime) / 1000),
      departure: Math.floor(Date.parse(departure?.expectedTime) / 1000),
      alights: arrival,
      boards: departure,
      headsign: headingOf(call, 'departure'),
    });
  });
  const onBoard = new Set(shown);
  for (const [format, trips] of Object.entries({ 'GTFS-RT': realtime, SIRI: siri })) {
    const planned = new Set([...trips].flatMap(([id, stops]) => stops.flatMap((stop) => linesOf(id, stop))));
    const differ = (rule, one, other) =>
      [...one].forEach((line) => other.has(line) || find(rule, line.split(' ')[0], line));
    differ(`${format} lacks`, onBoard, planned);
    differ(`only in ${format}`, planned, onBoard);
  }
  return shown.length;
}
