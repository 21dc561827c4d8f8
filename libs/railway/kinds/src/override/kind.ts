import { schemaOf, words } from '@kulkutie/basics';
import { aboutRun, aboutStations } from '../about';
import type { InputKindDefinition } from '../definition';
import { currentValueOnly } from '../duplicate-rules';
import { keys } from '../filing';
import { type Timetable, timetableStream } from '../timetable/timetable';
import { checkOverride, faultsAgainst, Override } from './override';

/** Not by call, which can be named with its time or without. */
const byStation = currentValueOnly<Override>((data) => data.stationCode);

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
    indexEntry: byStation.indexEntry,
    // Two operators who give the same correction have given one.
    admit(data, earlier) {
      const { author = data.author } = JSON.parse(
        earlier(data.stationCode)?.data ?? '{}',
      ) as Partial<Override>;
      const admission = byStation.admit({ ...data, author }, earlier);
      return admission.status === 'accepted' ? { ...admission, data } : admission;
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
  summary({ author, action, track, trainNumber, stationCode, reason }) {
    const did = { SET: `set track ${track} for`, HIDE: 'hid the track of', RELEASE: 'released the track of' }[
      action
    ];
    return words(`${author} ${did} train ${trainNumber} at ${stationCode}${reason ? ':' : ''}`, reason);
  },
};
