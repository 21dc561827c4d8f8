import { helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import type { Timetable } from '@kulkutie/kinds';
import { buildTimetable, type Stop } from './build-timetable';
import { HOUR, MINUTE, SECOND } from './durations';
import { kilometresBetween, placeOf } from './network';

interface Line {
  /** Station codes. A train passes one in brackets without stopping. */
  readonly way: string;
  readonly perHalfHour: number;
  readonly kmh: number;
  readonly trainType: string;
  /** A commuter line's letter outwards and back. */
  readonly letters?: string;
}

// prettier-ignore
const LINES: readonly Line[] = [
  { way: 'HKI PSL OLK TKL LEN KTÖ MYR HPL PSL HKI', perHalfHour: 4, kmh: 52, trainType: 'HL', letters: 'IP' },
  { way: 'HKI PSL OLK TKL KE', perHalfHour: 3, kmh: 60, trainType: 'HL', letters: 'KK' },
  { way: 'HKI PSL HPL LPV', perHalfHour: 3, kmh: 50, trainType: 'HL', letters: 'AA' },
  { way: 'HKI PSL (OLK) TKL KE JP RI', perHalfHour: 2, kmh: 95, trainType: 'HL', letters: 'RR' },
  { way: 'HKI PSL HPL LPV KKN', perHalfHour: 2, kmh: 60, trainType: 'HL', letters: 'UU' },
  { way: 'HKI PSL TKL KE LH', perHalfHour: 1, kmh: 110, trainType: 'HL', letters: 'ZZ' },
  { way: 'HKI PSL TKL (KE) (RI) HL TPE PKO SK KOK YV OL KEM ROI', perHalfHour: 1, kmh: 130, trainType: 'IC' },
  { way: 'HKI PSL LPV (KKN) KR SLO TKU', perHalfHour: 1, kmh: 110, trainType: 'IC' },
  { way: 'HKI PSL TKL (KE) LH KV LR IMR PAR JNS', perHalfHour: 1, kmh: 120, trainType: 'IC' },
  { way: 'HKI PSL TKL LH KV MI PM KUO ILM KAJ', perHalfHour: 1, kmh: 125, trainType: 'S' },
  { way: 'TKU LM TL TPE', perHalfHour: 1, kmh: 105, trainType: 'IC' },
  { way: 'TPE JÄS JY PM', perHalfHour: 1, kmh: 105, trainType: 'S' },
  { way: 'TPE KKI PRI', perHalfHour: 1, kmh: 95, trainType: 'H' },
  { way: 'SK VS', perHalfHour: 1, kmh: 100, trainType: 'H' },
  { way: 'KV KTS', perHalfHour: 1, kmh: 75, trainType: 'H' },
  { way: 'OL KEM KLI', perHalfHour: 1, kmh: 90, trainType: 'P' },
];

/** Half an hour's departures, with each line's spread evenly. */
const PATTERN = LINES.flatMap((line, index) =>
  [0, 1].flatMap((back) =>
    Array.from({ length: line.perHalfHour }, (_, nth) => {
      const lane = index * 2 + back;
      return { line, back, lane, phase: (nth + ((lane * 0.382) % 1)) / line.perHalfHour };
    }),
  ),
).sort((a, b) => a.phase - b.phase);

/** Day and night, one train leaves in each slot of this length. Slots are numbered from 1970. */
export const SLOT = (30 * 60 * SECOND) / PATTERN.length;

/** No generated run takes longer, delays included. */
export const LONGEST_RUN = 10 * HOUR;

export function timetableOfSlot(slot: number): Timetable {
  const { line, back, lane } = PATTERN[slot % PATTERN.length] as (typeof PATTERN)[number];
  const way = back ? line.way.split(' ').reverse() : line.way.split(' ');
  const places = way.map((code) => placeOf(code.replace(/[()]/g, '')));
  const stops = places.map((place, index): Stop => {
    const kilometres = kilometresBetween(places[index - 1] ?? place, place);
    // Trains stand longest at Helsinki, so there they take the tracks in turn.
    const turn = place.code === 'HKI' ? slot + index : lane;
    return {
      station: place.code,
      track: String((turn % place.tracks) + 1),
      minutesFromPrevious: Math.max(3, Math.round((kilometres / line.kmh) * 60)),
      passes: way[index] !== place.code,
      unknownTrack: (slot + index * 11) % 97 === 0,
    };
  });
  const departureDate = helsinkiDay(slot * SLOT);
  const ofTheDay = slot - helsinkiDayStart(departureDate) / SLOT;
  return {
    ...buildTimetable({
      trainNumber: String(ofTheDay + (line.letters ? 7001 : 1)),
      departsAt: Math.floor((slot * SLOT) / MINUTE) * MINUTE,
      stops,
    }),
    ...sortOfTrain(slot, line, back),
  };
}

/** Two trains in seven carry no passengers. As in real timetables, their stops are commercial all the same. */
function sortOfTrain(slot: number, { letters, trainType }: Line, back: number): Partial<Timetable> {
  const trainCategory = letters ? 'Commuter' : 'Long-distance';
  if (slot % 7 === 3) return { trainType: 'T', trainCategory: 'Cargo' };
  if (slot % 7 === 6) return { trainType: letters ? 'HV' : back ? 'MV' : 'V', trainCategory };
  return { trainType, trainCategory, ...(letters && { commuterLineID: letters[back] }) };
}
