import { schemaOf } from '@kulkutie/basics';
import type { KindDefinition } from '../definition';
import { fileAtStation } from '../filing';
import { TrackChange } from './track-change.dto';

export const trackchange: KindDefinition<TrackChange> = {
  title: 'Track change',
  schema: schemaOf(TrackChange, 'What passenger information is told when the shown track of a call changes.'),
  example: {
    change: 'CHANGED',
    trainNumber: '27',
    departureDate: '2026-03-02',
    stationCode: 'PSL',
    appliesTo: ['ARRIVAL', 'DEPARTURE'],
    scheduledTime: '2026-03-02T08:29:00.000Z',
    plannedTrack: '4',
    previousTrack: '4',
    track: '5',
    routeSetAt: '2026-03-02T08:25:00.000Z',
    causedBy: '5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f30',
    text: { fi: 'Raide 5.', sv: 'Spår 5.', en: 'Track 5.' },
  } satisfies TrackChange,
  facts: {
    station: (change) => change.stationCode,
    stations: (change) => [change.stationCode],
    train: (change) => change.trainNumber,
  },
  filing: (change) => fileAtStation('trackchange', change, change.routeSetAt),
  summary(change) {
    const rows = change.appliesTo.join(' and ').toLowerCase();
    const tracks = `shown before: ${change.previousTrack ?? 'none'}, planned: ${change.plannedTrack ?? 'none'}`;
    return `${change.change}${causeOf(change)}: train ${change.trainNumber} at ${change.stationCode}, ${rows}, track ${change.track} (${tracks})`;
  },
  tailLine(change) {
    const tracks = `track ${change.previousTrack ?? 'none'} -> ${change.track}${causeOf(change)}`;
    return `${change.change} train ${change.trainNumber} at ${change.stationCode} ${tracks}: ${change.text.en}`;
  },
};

function causeOf({ source = 'ROUTE', released, expired }: TrackChange): string {
  return (
    (released
      ? " by an operator's release"
      : { ROUTE: '', TIMETABLE: ' by a new timetable', OPERATOR: ' by an operator' }[source]) +
    (expired ? ' (expired, so nobody was told)' : '')
  );
}
