import { isNumberString, isObject } from 'class-validator';
import { type Coordinates, isPoint, type Placed, type Shape, shapeOf, SHAPES } from '../geometry';
import type { SentObject } from './sent-object';
import { toWgs84 } from './tm35fin';

interface System {
  readonly expected: string;
  readonly holds: (x: number, y: number) => boolean;
  readonly convert: (x: number, y: number) => number[];
}

const WGS_84: System = {
  expected: 'WGS 84 coordinates, longitude first, such as [23.77, 61.5]',
  holds: (x, y) => Math.abs(x) <= 180 && Math.abs(y) <= 90,
  convert: (x, y) => [x, y],
};
const TM35FIN: System = {
  expected: 'a GeoJSON geometry in EPSG:3067, east first, with points such as [328500, 6822410]',
  holds: (x, y) => x > -1e6 && x < 2e6 && y > 5e6 && y < 9e6,
  convert: toWgs84,
};

const DEPTHS = { Point: 1, MultiPoint: 2, LineString: 2, MultiLineString: 3, Polygon: 3, MultiPolygon: 4 };

interface GeoJson {
  readonly type?: unknown;
  readonly coordinates?: unknown;
  readonly geometries?: unknown;
}

/** A GeoJSON geometry's bare coordinates. A collection is the list of its members'. */
function bare(value: unknown): unknown {
  if (!isObject<GeoJson>(value)) return value;
  return Array.isArray(value.geometries) ? value.geometries.map(bare) : value.coordinates;
}

function converted(value: unknown, system: System): Coordinates | undefined {
  if (!Array.isArray(value) || value.length === 0) return undefined;
  const numbers = value.map((each: unknown) => (isNumberString(each) ? Number(each) : each));
  if (numbers.every(Number.isFinite)) {
    const [x = NaN, y = NaN, ...height] = numbers as number[];
    return system.holds(x, y) && height.length <= 2 ? [...system.convert(x, y), ...height] : undefined;
  }
  const members = value.map((member) => converted(member, system));
  return members.every((member) => member !== undefined) ? members : undefined;
}

function hasDepth(coordinates: Coordinates, depth: number): boolean {
  return isPoint(coordinates) ? depth === 1 : coordinates.every((member) => hasDepth(member, depth - 1));
}

function fits(coordinates: Coordinates, shape: Shape): boolean {
  return shape === 'GeometryCollection' ? !isPoint(coordinates) : hasDepth(coordinates, DEPTHS[shape]);
}

function nearFinland(coordinates: Coordinates): boolean {
  if (!isPoint(coordinates)) return coordinates.every(nearFinland);
  const [longitude = 0, latitude = 0] = coordinates;
  return longitude > 15 && longitude < 35 && latitude > 57 && latitude < 72;
}

function readOne(sent: SentObject, field: string, from = field): [Coordinates?, Shape?] {
  const taken = sent.take(from);
  let named = sent.take(`${field}Shape`)?.value;
  if (!taken) return [];
  const points = bare(taken.value);
  if (isObject<GeoJson>(taken.value)) {
    const { type, coordinates, geometries, ...others } = taken.value;
    named = type;
    sent.adopt(taken.key, others);
  }
  if (Array.isArray(points) && points.length === 0) return [];

  const system = taken.key === from ? WGS_84 : TM35FIN;
  const coordinates = converted(points, system);
  const path = sent.pathTo(field);
  if (!coordinates) {
    sent.findings.reject('INVALID_FIELD', path, `must be ${system.expected}`);
    return [];
  }
  const shape = named === undefined ? shapeOf(coordinates) : SHAPES.find((each) => each === named);
  if (!shape || !fits(coordinates, shape)) {
    sent.findings.reject('INVALID_FIELD', path, 'must have a GeoJSON type that fits its coordinates');
  } else if (!nearFinland(coordinates)) {
    sent.findings.warn('OUTSIDE_FINLAND', path, `is outside Finland; it should be ${system.expected}`);
  }
  return [coordinates, shape === shapeOf(coordinates) ? undefined : shape];
}

/** Finnish keys hold EPSG:3067, and English ones WGS 84. */
export function readGeometry(sent: SentObject): Placed {
  // In our own answer to `schema=true`, `location` only repeats `schemaLocation`.
  const schematic = sent.has('mapLocation') && sent.has('schemaLocation');
  if (schematic) sent.take('location');
  const [location, locationShape] = readOne(sent, 'location', schematic ? 'mapLocation' : 'location');
  const [schemaLocation, schemaLocationShape] = readOne(sent, 'schemaLocation');
  return { location, locationShape, schemaLocation, schemaLocationShape };
}
