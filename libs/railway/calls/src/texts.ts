import type { Station, TrackChange } from '@kulkutie/kinds';
import type { Plan } from './plan';

type Language = keyof TrackChange['text'];
type Facts = Omit<TrackChange, 'text'>;

interface Phrases {
  readonly train: string;
  readonly verbs: { readonly ARRIVAL: string; readonly DEPARTURE: string; readonly both: string };
  readonly insteadOf: (track: string) => string;
  readonly lead: Record<Exclude<TrackChange['change'], 'WITHDRAWN'>, string>;
  readonly withdrawn: (train: string, track: string) => string;
  readonly hidden: (train: string) => string;
}

// The station's name stands alone at the start, as Finnish would otherwise have to inflect it.
const PHRASES: Record<Language, Phrases> = {
  fi: {
    train: 'Juna',
    verbs: { ARRIVAL: 'saapuu raiteelle', DEPARTURE: 'lähtee raiteelta', both: 'pysähtyy raiteella' },
    insteadOf: (track) => ` (aiemmin raide ${track})`,
    lead: { CHANGED: 'raidemuutos', RESTORED: 'raidemuutos on peruttu', CONFIRMED: 'raide on vahvistettu' },
    withdrawn: (train, track) => `junan ${train} raide ${track} voi vielä muuttua. Seuraa näyttöjä.`,
    hidden: (train) => `junan ${train} raide ilmoitetaan myöhemmin. Seuraa näyttöjä.`,
  },
  sv: {
    train: 'Tåg',
    verbs: { ARRIVAL: 'ankommer till spår', DEPARTURE: 'avgår från spår', both: 'stannar på spår' },
    insteadOf: (track) => ` i stället för spår ${track}`,
    lead: {
      CHANGED: 'spårändring',
      RESTORED: 'spårändringen gäller inte längre',
      CONFIRMED: 'spåret är bekräftat',
    },
    withdrawn: (train, track) => `spår ${track} för tåg ${train} kan ännu ändras. Följ skärmarna.`,
    hidden: (train) => `spåret för tåg ${train} meddelas senare. Följ skärmarna.`,
  },
  en: {
    train: 'Train',
    verbs: { ARRIVAL: 'arrives at track', DEPARTURE: 'departs from track', both: 'stops at track' },
    insteadOf: (track) => ` instead of track ${track}`,
    lead: {
      CHANGED: 'track change',
      RESTORED: 'the track change is cancelled',
      CONFIRMED: 'the track is confirmed',
    },
    withdrawn: (train, track) =>
      `track ${track} for train ${train} may still change. Please watch the screens.`,
    hidden: (train) => `the track for train ${train} will be announced later. Please watch the screens.`,
  },
};

export function textsOf(facts: Facts, plan: Plan, station: Station | undefined): TrackChange['text'] {
  const text = (language: Language): string =>
    `${stationName(station, language) ?? facts.stationCode}: ${sentence(facts, trainName(facts, plan), PHRASES[language])}`;
  return { fi: text('fi'), sv: text('sv'), en: text('en') };
}

function sentence(
  { change, appliesTo, track, hidden, previousTrack }: Facts,
  train: string,
  phrases: Phrases,
): string {
  if (hidden) return phrases.hidden(train);
  if (change === 'WITHDRAWN') return phrases.withdrawn(train, track);
  const verb = phrases.verbs[appliesTo.length === 1 && appliesTo[0] ? appliesTo[0] : 'both'];
  const instead = previousTrack === null || previousTrack === track ? '' : phrases.insteadOf(previousTrack);
  return `${phrases.lead[change]}. ${phrases.train} ${train} ${verb} ${track}${instead}.`;
}

/** Passengers know a commuter train by its line's letter. */
function trainName({ trainNumber }: Facts, { commuterLineID, trainType }: Plan): string {
  const prefix = commuterLineID || trainType;
  return prefix ? `${prefix} ${trainNumber}` : trainNumber;
}

/** The register says "Pasila asema" to tell the station from its yards. Signs say "Pasila". */
function stationName(station: Station | undefined, language: Language): string | undefined {
  return (station?.stationNames?.[language] ?? station?.stationName)?.replace(/ asema$/, '');
}
