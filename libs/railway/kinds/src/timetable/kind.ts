import { fault, schemaOf, words } from '@kulkutie/basics';
import { aboutRun } from '../about';
import type { InputKindDefinition } from '../definition';
import { digestOf, versionEntry } from '../duplicate-rules';
import { keys } from '../filing';
import { checkTimetable } from './check-timetable';
import { timetableStream } from './timetable';
import { Timetable } from './timetable.dto';

export const timetable: InputKindDefinition<Timetable> = {
  title: 'Timetable',
  schema: schemaOf(
    Timetable,
    "One version of a train run's timetable, as a destination gets it. The names are those of Digitraffic's /trains.",
  ),
  example: 'examples/timetable.json',
  formats: ['json'],
  decoding: { ownFields: new Set(['trainnumber', 'timetablerows']) },
  registers: ['stations'],
  check: (shape, context) => checkTimetable(shape, context.stations, context.passengerLists),
  about: aboutRun,
  stream: (train) => timetableStream(train.departureDate, train.trainNumber),
  orderingKey: (train) => train.trainNumber,
  duplicates: {
    indexEntry: (json) => ({ ...versionEntry(json), data: contentDigest(json) }),
    admit(train, earlier) {
      const same = earlier('', train.version);
      if (same?.version === train.version && same.data === contentDigest(JSON.stringify(train)))
        return { status: 'duplicate', id: same.id };
      const highest = earlier('')?.version ?? train.version;
      if (train.version >= highest) return { status: 'accepted', data: { ...train, latest: true } };
      const complaint = `is ${train.version}, older than ${highest}; this timetable is kept, but not used`;
      const warnings = [fault('LATE_VERSION', 'version', complaint)];
      return { status: 'accepted', data: { ...train, latest: false }, warnings };
    },
  },
  facts: {
    train: (train) => train.trainNumber,
    stations: (train) => train.timeTableRows.map((row) => row.stationShortCode),
    history: (train) => train.latest === false,
  },
  filing: ({ trainNumber, departureDate, version, latest }) => ({
    keys: [keys.train(trainNumber, departureDate, 'timetable')],
    version,
    replaces: latest,
  }),
  summary({ trainNumber, departureDate, version, cancelled, latest }) {
    const old = latest === false ? '. A newer version had already come, so this one is ignored.' : '';
    return `Timetable of train ${trainNumber} on ${departureDate}, version ${version}${cancelled ? ', cancelled' : ''}${old}`;
  },
  tailLine: ({ trainNumber, departureDate, timeTableRows: rows, version, cancelled, latest }) =>
    words(
      `train ${trainNumber} on ${departureDate}`,
      `from ${rows[0]?.stationShortCode} to ${rows.at(-1)?.stationShortCode}, version ${version}`,
      cancelled && '(cancelled)',
      latest === false && '(an old version, not in force)',
    ),
};

/**
 * Of a version's JSON, up to the end of its rows, after which the platform's own marks come. So an empty field
 * equals an absent one. A train that the lists now judge otherwise is news.
 */
function contentDigest(json: string): string {
  const end = json.lastIndexOf('}]');
  return `${digestOf(json.slice(0, end))} ${!json.includes('"carriesPassengers":false', end)}`;
}
