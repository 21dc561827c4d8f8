// GTFS-RT's alerts: in words, what trip updates cannot tell or a planner may not show.
import type { TrackChange } from '@kulkutie/kinds';
import { descriptorOf, relationOf } from './gtfs-realtime';
import { platformId } from './names';
import { encode, type Message } from './protobuf';
import { eventsOf, isMoved, running, type Stop, type Trip } from './trip';

type Texts = TrackChange['text'];

const EFFECT = { NO_SERVICE: 1, REDUCED_SERVICE: 2, SIGNIFICANT_DELAYS: 3, STOP_MOVED: 9 };
const LINGERS_SECONDS = 15 * 60;

interface Alert {
  readonly id: string;
  readonly effect: number;
  /** With none, it is about the whole trip. */
  readonly stops?: readonly Stop[];
  readonly header: Texts;
  readonly description: Texts;
}

export function alerts(trip: Trip): Buffer | undefined {
  const relation = relationOf(trip);
  if (!relation || trip.deleted) return undefined;
  const stops = trip.stops.filter(({ placed }) => placed);
  const all = [cancellation, cancelledLegs, unknownDelay, trackChanges].flatMap((find) => find(trip, stops));
  const descriptor = descriptorOf(trip, relation);
  return all.length === 0 ? undefined : encode(all.map((alert) => [2, entityOf(trip, descriptor, alert)]));
}

const train = ({ routeName }: Trip, fi: string, sv: string, en: string): Texts => ({
  fi: `Juna ${routeName} on ${fi}`,
  sv: `Tåg ${routeName} är ${sv}`,
  en: `Train ${routeName} is ${en}`,
});
const partlyCancelled = (trip: Trip): Texts =>
  train(trip, 'osittain peruttu', 'delvis inställt', 'partly cancelled');

function cancellation(trip: Trip, stops: readonly Stop[]): Alert[] {
  const skipped = stops.filter((stop) => stop.cancelled);
  if (skipped.length === 0) return [];
  const names = skipped.map(({ name }) => name).join(', ');
  const description = {
    fi: `Perutut pysähdykset: ${names}.`,
    sv: `Inställda uppehåll: ${names}.`,
    en: `Cancelled stops: ${names}.`,
  };
  const scope = trip.cancelled
    ? { header: train(trip, 'peruttu', 'inställt', 'cancelled') }
    : { header: partlyCancelled(trip), stops: skipped };
  return [{ id: 'cancelled', effect: EFFECT.NO_SERVICE, description, ...scope }];
}

/** A trip update cannot say that nobody can ride through. `NO_SERVICE` would close the stops at the leg's ends. */
function cancelledLegs(trip: Trip, stops: readonly Stop[]): Alert[] {
  const served = stops.filter((stop) => !stop.cancelled);
  return served.slice(1).flatMap((to, index) => {
    const from = served[index] as Stop;
    if (!from.departure?.cancelled && !to.arrival?.cancelled) return [];
    const leg = `${from.name}–${to.name}`;
    const description = {
      fi: `Juna ei kulje välillä ${leg}.`,
      sv: `Tåget går inte på sträckan ${leg}.`,
      en: `The train does not run between ${from.name} and ${to.name}.`,
    };
    const id = `leg_${trip.stops.indexOf(from) + 1}`;
    return { id, effect: EFFECT.REDUCED_SERVICE, header: partlyCancelled(trip), description };
  });
}

function unknownDelay(trip: Trip, stops: readonly Stop[]): Alert[] {
  if (!stops.flatMap(eventsOf).some((event) => running(event)?.delayUnknown)) return [];
  const description = {
    fi: 'Myöhästymisen kesto ei ole tiedossa.',
    sv: 'Förseningens längd är okänd.',
    en: 'The length of the delay is not known.',
  };
  const header = train(trip, 'myöhässä', 'försenat', 'late');
  return [{ id: 'late', effect: EFFECT.SIGNIFICANT_DELAYS, header, description }];
}

function trackChanges(trip: Trip, stops: readonly Stop[]): Alert[] {
  const header = { fi: 'Raidemuutos', sv: 'Spårändring', en: 'Track change' };
  return stops.flatMap((stop) => {
    const description = eventsOf(stop).findLast(
      (event) => running(event)?.lastChange && (isMoved(stop) || event.shownTrack !== event.plannedTrack),
    )?.lastChange?.text;
    const id = `track_${stop.listed?.sequence ?? `added_${trip.stops.indexOf(stop) + 1}`}`;
    return description ? { id, effect: EFFECT.STOP_MOVED, stops: [stop], header, description } : [];
  });
}

function entityOf(
  trip: Trip,
  descriptor: Message,
  { id, effect, stops, header, description }: Alert,
): Message {
  const ends = stops
    ?.flatMap(eventsOf)
    .map(({ expected, scheduled, delayUnknown }) =>
      delayUnknown ? trip.endsAt : Math.max(expected, scheduled),
    );
  const end = Math.max(...(ends ?? [trip.endsAt])) + LINGERS_SECONDS;
  // A planner may know the stop by either platform.
  const stopIds = stops?.flatMap(({ stationCode, aimedTrack, shownTrack }) =>
    [aimedTrack, shownTrack].map((track) => platformId(stationCode, track)),
  );
  // prettier-ignore
  const informed: Message = [...new Set(stopIds ?? [undefined])].map((stopId) => [5, [[4, descriptor], [5, stopId]]]);
  // prettier-ignore
  const alert: Message = [[1, [[2, end]]], ...informed, [7, effect], [10, translated(header)], [11, translated(description)]];
  // prettier-ignore
  return [[1, `${trip.id}_${id}`], [5, alert]];
}

function translated(texts: Texts): Message {
  // prettier-ignore
  return Object.entries(texts).map(([language, text]) => [1, [[1, text], [2, language]]]);
}
