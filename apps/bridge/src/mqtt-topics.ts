import { HOUR_MS } from '@kulkutie/basics';
import type { DigitrafficTrain, RouteSet } from '@kulkutie/kinds';
import { boardCalls, type LoggedRun, runAtStation } from '@kulkutie/read-models';

/** A call stays retained for this long after its expected time. */
export const RETAINED_MS = 2 * HOUR_MS;
const END_OF_TIME = Date.parse('9999-01-01');

/** As at Digitraffic, a missing level is empty and wildcards are dropped. So is what would split or spoil a topic. */
export function topicOf(...levels: readonly (string | number | boolean | undefined)[]): string {
  return levels.map((level) => String(level ?? '').replace(/[+#/\p{Cc}\p{Cn}\p{Cs}]/gu, '')).join('/');
}

export function routeSetTopic({ departureDate, trainNumber }: RouteSet): string {
  return topicOf('routesets', departureDate, trainNumber);
}

export function trainTopics(train: DigitrafficTrain): string[] {
  const { departureDate, trainNumber, trainCategory, trainType, operatorShortCode, commuterLineID } = train;
  const kind = [trainCategory, trainType, operatorShortCode, commuterLineID];
  const stations = new Set(train.timeTableRows.map((row) => row.stationShortCode));
  return [
    topicOf('trains', departureDate, trainNumber, ...kind, train.runningCurrently, train.timetableType),
    ...[...stations].map((station) => topicOf('trains-by-station', station)),
  ];
}

export interface RetainedCall {
  readonly topic: string;
  readonly json: string;
  readonly until: number;
}

/** The run's calls as the boards have them, but for those that are long over. */
export function retainedCalls(run: LoggedRun | undefined, now: number): RetainedCall[] {
  return [...new Set(run?.calls.map(({ stationCode }) => stationCode))]
    .flatMap((station) => runAtStation(run, station, { from: now - RETAINED_MS, to: END_OF_TIME }))
    .flatMap(boardCalls)
    .map((call) => ({
      topic: topicOf('calls', call.stationCode, call.callId),
      json: JSON.stringify(call),
      until: Date.parse((call.departure ?? call.arrival)?.expectedTime ?? '') + RETAINED_MS,
    }));
}
