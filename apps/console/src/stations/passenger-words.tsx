import type { CallRow, TrainHeading } from '@kulkutie/api-types';
import { isLate } from '@kulkutie/calls';
import type { ReactNode } from 'react';

type Words = readonly [finnish: string, swedish: string, english: string];
export const WORDS = {
  departure: ['Lähtevät junat', 'Avgående tåg', 'Departures'],
  arrival: ['Saapuvat junat', 'Ankommande tåg', 'Arrivals'],
  time: ['Aika', 'Tid', 'Time'],
  train: ['Juna', 'Tåg', 'Train'],
  to: ['Minne', 'Till', 'To'],
  from: ['Mistä', 'Från', 'From'],
  track: ['Raide', 'Spår', 'Track'],
  changed: ['Raidemuutos', 'Spårändring', 'Track change'],
  withdrawn: ['Raide epävarma', 'Spåret osäkert', 'Track uncertain'],
  hidden: ['Raide ilmoitetaan', 'Spåret meddelas', 'Track to be announced'],
  cancelled: ['Peruttu', 'Inställt', 'Cancelled'],
  late: ['Myöhässä', 'Försenat', 'Delayed'],
  delayUnknown: ['Myöhässä, aika avoin', 'Försenat, tid oklar', 'Delayed, time unknown'],
  stale: [
    'Tiedot voivat olla vanhentuneita. Kuuntele kuulutuksia.',
    'Uppgifterna kan vara inaktuella. Lyssna på utropen.',
    'This information may be out of date. Listen for announcements.',
  ],
  updated: ['Päivitetty', 'Uppdaterat', 'Updated'],
  none: ['Ei junia lähitunteina', 'Inga tåg de närmaste timmarna', 'No trains in the next hours'],
} as const satisfies Record<string, Words>;

export function Trilingual({ words: [finnish, swedish, english] }: { words: Words }): ReactNode {
  return (
    <span className="trilingual">
      <span lang="fi">{finnish}</span> <span lang="sv">{swedish}</span> <span>{english}</span>
    </span>
  );
}

/** The one thing that passengers most need to know. */
export function remarkOf(train: TrainHeading, row: CallRow, isMoved: boolean): Words | undefined {
  if (train.cancelled || row.cancelled) return WORDS.cancelled;
  if (row.hidden) return WORDS.hidden;
  if (row.certainty === 'WITHDRAWN') return WORDS.withdrawn;
  if (row.delayUnknown) return WORDS.delayUnknown;
  if (isMoved) return WORDS.changed;
  return isLate(row) ? WORDS.late : undefined;
}
