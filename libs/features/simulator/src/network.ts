export interface Place {
  readonly code: string;
  readonly name: string;
  readonly uic: number;
  readonly longitude: number;
  readonly latitude: number;
  /** Its commercial tracks are numbered from 1 to this. */
  readonly tracks: number;
  readonly nameSv?: string;
}

// The stations are real, and placed to about a kilometre. Their tracks are made up.
const ROWS: readonly (readonly [string, string, number, number, number, number, string?])[] = [
  ['HKI', 'Helsinki', 1, 24.94, 60.17, 19, 'Helsingfors'],
  ['PSL', 'Pasila', 10, 24.93, 60.2, 11, 'Böle'],
  ['OLK', 'Oulunkylä', 15, 24.97, 60.23, 4, 'Åggelby'],
  ['TKL', 'Tikkurila', 18, 25.04, 60.29, 6, 'Dickursby'],
  ['LEN', 'Lentoasema', 1332, 24.97, 60.32, 3, 'Flygplatsen'],
  ['KTÖ', 'Kivistö', 1330, 24.85, 60.31, 3],
  ['MYR', 'Myyrmäki', 660, 24.85, 60.26, 3, 'Myrbacka'],
  ['HPL', 'Huopalahti', 72, 24.89, 60.22, 4, 'Hoplax'],
  ['KE', 'Kerava', 20, 25.11, 60.4, 4, 'Kervo'],
  ['JP', 'Järvenpää', 25, 25.09, 60.47, 3, 'Träskända'],
  ['RI', 'Riihimäki', 40, 24.78, 60.74, 5],
  ['HL', 'Hämeenlinna', 47, 24.48, 61, 3, 'Tavastehus'],
  ['TL', 'Toijala', 150, 23.86, 61.17, 4],
  ['TPE', 'Tampere', 160, 23.77, 61.5, 7, 'Tammerfors'],
  ['PKO', 'Parkano', 215, 23.08, 62.05, 3],
  ['SK', 'Seinäjoki', 280, 22.84, 62.79, 5],
  ['KOK', 'Kokkola', 312, 23.13, 63.83, 3, 'Karleby'],
  ['YV', 'Ylivieska', 320, 24.54, 64.07, 3],
  ['OL', 'Oulu', 370, 25.49, 65.01, 4, 'Uleåborg'],
  ['KEM', 'Kemi', 347, 24.57, 65.74, 3],
  ['ROI', 'Rovaniemi', 364, 25.71, 66.5, 3],
  ['KLI', 'Kolari', 358, 23.84, 67.35, 3],
  ['VS', 'Vaasa', 288, 21.62, 63.1, 3, 'Vasa'],
  ['LPV', 'Leppävaara', 68, 24.81, 60.22, 4, 'Alberga'],
  ['KKN', 'Kirkkonummi', 63, 24.44, 60.12, 3, 'Kyrkslätt'],
  ['KR', 'Karjaa', 60, 23.66, 60.07, 3, 'Karis'],
  ['SLO', 'Salo', 55, 23.12, 60.38, 3],
  ['TKU', 'Turku', 130, 22.25, 60.45, 6, 'Åbo'],
  ['LM', 'Loimaa', 142, 23.06, 60.85, 3],
  ['LH', 'Lahti', 100, 25.66, 60.98, 5, 'Lahtis'],
  ['KV', 'Kouvola', 480, 26.7, 60.87, 7],
  ['LR', 'Lappeenranta', 495, 28.2, 61.05, 3, 'Villmanstrand'],
  ['IMR', 'Imatra', 603, 28.78, 61.2, 3],
  ['PAR', 'Parikkala', 510, 29.5, 61.56, 3],
  ['JNS', 'Joensuu', 460, 29.78, 62.6, 3],
  ['MI', 'Mikkeli', 546, 27.28, 61.69, 3],
  ['PM', 'Pieksämäki', 400, 27.17, 62.3, 4],
  ['KUO', 'Kuopio', 408, 27.68, 62.9, 4],
  ['ILM', 'Iisalmi', 420, 27.2, 63.56, 3],
  ['KAJ', 'Kajaani', 387, 27.74, 64.22, 3],
  ['JÄS', 'Jämsä', 204, 25.17, 61.87, 3],
  ['JY', 'Jyväskylä', 240, 25.75, 62.24, 4],
  ['PRI', 'Pori', 220, 21.79, 61.48, 3, 'Björneborg'],
  ['KKI', 'Kokemäki', 170, 22.3, 61.25, 3],
  ['KTS', 'Kotkan satama', 644, 26.93, 60.47, 3],
];

export const PLACES: ReadonlyMap<string, Place> = new Map(
  ROWS.map(([code, name, uic, longitude, latitude, tracks, nameSv]) => [
    code,
    { code, name, uic, longitude, latitude, tracks, nameSv },
  ]),
);

export function placeOf(code: string): Place {
  const place = PLACES.get(code);
  if (!place) throw new Error(`${code} is not in the simulated network`);
  return place;
}

/** By rail, roughly. Good at Finnish latitudes only. */
export function kilometresBetween(a: Place, b: Place): number {
  return 1.15 * Math.hypot((a.longitude - b.longitude) * 53, (a.latitude - b.latitude) * 111);
}
