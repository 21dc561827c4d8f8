import { fault, schemaOf } from '@kulkutie/basics';
import { aboutRun, aboutStations } from '../about';
import type { InputKindDefinition } from '../definition';
import { currentValueOnly } from '../duplicate-rules';
import { keys } from '../filing';
import { type Timetable, timetableStream } from '../timetable/timetable';
import { checkOverride, faultsAgainst, Override } from './override';

/** Two operators who give the same correction have given one. */
const correctionOf = (data: Override): string =>
  JSON.stringify({ ...data, author: undefined, basedOn: undefined });

export const override: InputKindDefinition<Override> = {
  title: 'Override',
  schema: schemaOf(
    Override,
    "An operator sets, hides or releases a call's track. The platform adds `author`.",
  ),
  example: 'examples/override.json',
  formats: ['json'],
  operatorsOnly: true,
  registers: [],
  check: (sent, { sender }) => checkOverride(sent, sender),
  reference: {
    stream: (data) => timetableStream(data.departureDate, data.trainNumber),
    faults: (data, current) => faultsAgainst(data, current as Timetable | undefined),
  },
  about: (sent) => ({ ...aboutRun(sent), ...aboutStations([sent.stationCode]) }),
  stream: (data) => `override-${data.departureDate}-${data.trainNumber}`,
  orderingKey: (data) => data.trainNumber,
  duplicates: {
    // Not by call, which can be named with its time or without.
    indexEntry: currentValueOnly<Override>((data) => data.stationCode).indexEntry,
    admit({ basedOn, ...data }, earlier) {
      const current = earlier(data.stationCode);
      const last = current && (JSON.parse(current.data) as Override);
      const arriving = current?.erased ? { ...data, reason: undefined } : data;
      if (last && correctionOf(last) === correctionOf(arriving))
        return { status: 'duplicate', id: current.id };
      if (basedOn === undefined || basedOn === (current?.id ?? 'none')) return { status: 'accepted', data };
      const since = last ? `meanwhile ${deedOf(last)}` : `train ${data.trainNumber} has no override there`;
      return { status: 'rejected', errors: [fault('OLD_VIEW', 'basedOn', `is out of date: ${since}`)] };
    },
  },
  facts: {
    station: (data) => data.stationCode,
    stations: (data) => [data.stationCode],
    train: (data) => data.trainNumber,
  },
  filing: ({ trainNumber, departureDate, stationCode }) => ({
    keys: [keys.train(trainNumber, departureDate, 'override'), keys.stationDay(stationCode, departureDate)],
  }),
  withoutFreeText: (data) => ({ ...data, reason: undefined }),
  summary: (data) => (data.reason ? `${deedOf(data)}: ${data.reason}` : deedOf(data)),
};

function deedOf({ author, action, track, trainNumber, stationCode }: Override): string {
  const did = { SET: `set track ${track} for`, HIDE: 'hid the track of', RELEASE: 'released the track of' };
  return `${author} ${did[action]} train ${trainNumber} at ${stationCode}`;
}
