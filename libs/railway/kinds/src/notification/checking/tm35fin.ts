import type { Converter, default as proj4 } from 'proj4';

const EPSG_3067 = '+proj=utm +zone=35 +ellps=GRS80 +towgs84=0,0,0 +units=m +no_defs';
// As Digitraffic rounds. It is about 10 cm, which is RUMA's own precision.
const DECIMALS = 6;

let converter: Converter | undefined;

/** Finland's national grid, EPSG:3067, to longitude and latitude. */
export function toWgs84(east: number, north: number): number[] {
  if (!converter) {
    // Loaded on first use: most processes never meet RUMA's form, and an import would cost each of them.
    const load = process.getBuiltinModule('node:module').createRequire(import.meta.url);
    converter = (load('proj4') as typeof proj4)(EPSG_3067, 'WGS84');
  }
  return converter.forward([east, north]).map((degrees) => Number(degrees.toFixed(DECIMALS)));
}
