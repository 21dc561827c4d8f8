import { type Fault, fault } from '@kulkutie/basics';
import type { StationRegister } from './station';

/** Where a message names a station. The paths are made only when there is something to say. */
export interface StationMention {
  readonly code: string;
  readonly uicCode?: number;
  fields(): { readonly code: string; readonly uicCode: string };
}

/** Registers lag behind the railway, so a disagreement is only a warning, given once for each station. */
export function registerWarnings(mentions: readonly StationMention[], register: StationRegister): Fault[] {
  if (register.size === 0) return [];
  const warnings = new Map<string, Fault>();
  for (const { code, uicCode, fields } of mentions) {
    if (warnings.has(code)) continue;
    const station = register.get(code);
    if (!station) {
      warnings.set(
        code,
        fault('UNKNOWN_STATION', fields().code, `is ${code}, which is not in the station register`),
      );
    } else if (uicCode !== undefined && (station.stationUICCode ?? uicCode) !== uicCode) {
      const complaint = `is ${uicCode}, but the station register has ${station.stationUICCode} for ${code}`;
      warnings.set(code, fault('UIC_MISMATCH', fields().uicCode, complaint));
    }
  }
  return [...warnings.values()];
}
