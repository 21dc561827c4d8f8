import { type About, DAY, type Sent, shortText, STATION_CODE, TRAIN_NUMBER } from '@kulkutie/basics';

const MAX_STATIONS = 20;
const TEXT = shortText(64);

export const aboutText = (value: unknown): string | undefined => TEXT.read(value);

export function aboutRun(shape: Sent): About {
  return {
    trainNumber: TRAIN_NUMBER.read(shape.trainNumber) ?? aboutText(shape.trainNumber),
    departureDate: DAY.read(shape.departureDate),
  };
}

export function aboutStations(values: unknown[]): About {
  const codes = new Set(values.map((code) => STATION_CODE.read(code)).filter((code) => code !== undefined));
  // The end of a route matters most.
  return codes.size > 0 ? { stationCodes: [...codes].slice(-MAX_STATIONS) } : {};
}
