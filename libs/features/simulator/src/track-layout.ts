import type { Section } from '@kulkutie/kinds';

/** Every simulated station is laid out alike: each track lies between a switch in and a switch out. */
export function namesAround(track: string): { switchIn: string; track: string; switchOut: string } {
  const two = track.padStart(2, '0');
  return { switchIn: `V1${two}`, track: track.padStart(3, '0'), switchOut: `V2${two}` };
}

export interface Spot {
  readonly stationCode: string;
  readonly stationUICCode: string;
  /** Without one, the route runs over track 1 and names no commercial track. */
  readonly track?: string;
}

export type SixSections = readonly [Section, Section, Section, Section, Section, Section];

function at({ stationCode, stationUICCode }: Spot, sectionId: string, commercialTrackId?: string): Section {
  return {
    sectionId,
    stationInformation: { stationCode, stationUICCode, ...(commercialTrackId && { commercialTrackId }) },
  };
}

/** From the home signal to a track. */
export function wayIn(spot: Spot): SixSections {
  const { switchIn, track } = namesAround(spot.track ?? '1');
  const throat = [{ sectionId: 'V001' }, { sectionId: 'V003' }] as const;
  return [at(spot, 'E501'), at(spot, '501'), ...throat, at(spot, switchIn), at(spot, track, spot.track)];
}

/** From a track to the open line. */
export function wayOut(spot: Spot): SixSections {
  const { switchOut, track } = namesAround(spot.track ?? '1');
  const throat = [{ sectionId: 'V004' }, { sectionId: 'V002' }] as const;
  return [at(spot, track, spot.track), at(spot, switchOut), ...throat, at(spot, '502'), at(spot, 'P502')];
}

/** The nth block of the open line before a station. */
export function wayAlong(spot: Spot, block: number): SixSections {
  const circuit = (nth: number): Section => ({ sectionId: String(1000 + block * 10 + nth) });
  const signal = (nth: number): Section => at(spot, `E${600 + block + nth}`);
  return [signal(0), circuit(1), circuit(2), circuit(3), circuit(4), signal(1)];
}
