import type { Reason, StationJudgement } from './judgement';

const SENTENCES: Record<Reason, (station: StationJudgement) => string> = {
  'other-track': ({ track, changes }) =>
    `The route gives track ${track}, and track ${changes?.[0]?.previousTrack} was shown.`,
  'no-planned-track': ({ track }) => `The route gives track ${track}, and none was shown.`,
  'planned-track-again': ({ track }) => `The route gives the planned track ${track} again.`,
  'route-cancelled': ({ track, changes }) =>
    `The route behind the change to track ${changes?.[0]?.track ?? track} is cancelled. The track stays shown.`,
  'route-set-again': ({ track }) => `A route to track ${track} is set again after a cancel.`,
  'back-to-timetable': ({ changes }) =>
    `The route to track ${changes?.[0]?.previousTrack} is cancelled, and the timetable has since given track ${changes?.[0]?.track}.`,
  'timetable-moved': ({ changes }) =>
    `The timetable gives track ${changes?.[0]?.track}, and track ${changes?.[0]?.previousTrack} was shown.`,
  'stop-added': ({ stationCode, changes }) =>
    `The train now stops at ${stationCode}, where a route to track ${changes?.[0]?.track} already stands.`,
  'unknown-platform': ({ stationCode, track }) =>
    `${stationCode} has no platform ${track} in the register or in any train's plan, so passengers are not sent there.`,
  'still-untold': ({ changes }) =>
    `The change to track ${changes?.[0]?.track} had expired, and the train is still to come.`,
  'still-backed': ({ track }) => `Another route to track ${track} still stands.`,
  'route-stands': () => 'A route stands for this stop, and wins over the timetable.',
  'new-plan': ({ track }) =>
    track
      ? `The timetable gives track ${track} over 3 hours ahead, or where none was shown.`
      : 'The timetable no longer gives a track.',
  'row-over': ({ stationCode }) => `The train has already been at ${stationCode}.`,
  'no-passengers': () => 'The train carries no passengers.',
  'no-passenger-track': ({ track }) => `${track} is not a track that passengers are shown.`,
  'operator-set': ({ track }) => `An operator has set track ${track}.`,
  'operator-hid': () => 'An operator has hidden the track.',
  'operator-released': () => 'The override is released, so routes and the timetable count again.',
  overridden: () => "An operator's override holds until it is released.",
  'nothing-to-release': () => 'No override is in force.',
  'already-shown': ({ track }) => `Track ${track} is already shown.`,
  'already-withdrawn': ({ track }) => `The change to track ${track} is already withdrawn.`,
  'nothing-to-withdraw': () => 'The cancelled route is not the one behind an announced change.',
  shunting: () => 'A shunting route changes nothing for passengers.',
  'no-train-number': () => 'The route names no train.',
  'train-cancelled': () => 'The train is cancelled.',
  'stop-cancelled': ({ stationCode }) => `The train's stop at ${stationCode} is cancelled.`,
  'not-a-commercial-stop': ({ stationCode }) => `The train does not stop for passengers at ${stationCode}.`,
  'not-on-timetable': ({ stationCode }) => `${stationCode} is not on the train's timetable.`,
  'no-departure': ({ stationCode }) => `The route starts from ${stationCode}, where the train's run ends.`,
  'arrival-closed': ({ stationCode }) =>
    `A route out of ${stationCode} was already set, so the arrival no longer changes.`,
  'older-route': () => 'A route with a later TimeStamp was already matched to this stop.',
  superseded: () => 'The route waited for its timetable, and a later route had replaced it by then.',
  'no-timetable': () => 'The route waits for the timetable of its train run.',
};

/** A sentence for people. It is not stored, which keeps judgements small. */
export function explain(station: StationJudgement): string {
  const isLate = station.changes?.some(({ expired }) => expired);
  return (
    SENTENCES[station.reason](station) +
    (isLate ? ' That is too late to help, so passengers are not told.' : '')
  );
}
