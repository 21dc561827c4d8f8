import { HOUR_MS, isoTime } from '@kulkutie/basics';
import { boardCalls, boardUntil, type RunView } from '@kulkutie/calls';
import type { DigitrafficTrain, RouteSet } from '@kulkutie/kinds';

/** A call stays retained for this long after its expected time. */
export const RETAINED_MS = 2 * HOUR_MS;
const END_OF_TIME = '9999-01-01';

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
export function retainedCalls(run: RunView | undefined, now: number): RetainedCall[] {
  return boardCalls(run, { from: isoTime(now - RETAINED_MS), to: END_OF_TIME }).map((call) => ({
    topic: topicOf('calls', call.stationCode, call.callId),
    json: JSON.stringify(call),
    until: boardUntil(call) + RETAINED_MS,
  }));
}
