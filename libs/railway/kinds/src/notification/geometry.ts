import type { Placed } from './notification.dto';

export type { Placed };

/** WGS 84, longitude first: a point, or lists of them to any depth. */
export type Coordinates = readonly number[] | readonly Coordinates[];

export const SHAPES = [
  'Point',
  'MultiPoint',
  'LineString',
  'MultiLineString',
  'Polygon',
  'MultiPolygon',
  'GeometryCollection',
] as const;
export type Shape = (typeof SHAPES)[number];

export type Geometry =
  | { readonly type: Exclude<Shape, 'GeometryCollection'>; readonly coordinates: Coordinates }
  | { readonly type: 'GeometryCollection'; readonly geometries: readonly Geometry[] };

export function isPoint(coordinates: Coordinates): coordinates is readonly number[] {
  return typeof coordinates[0] === 'number';
}

function isRing(line: Coordinates): boolean {
  return line.length >= 4 && String(line[0]) === String(line.at(-1));
}

/** The likeliest GeoJSON type of a bare coordinate array. */
export function shapeOf(coordinates: Coordinates): Shape {
  if (isPoint(coordinates)) return 'Point';
  const members = coordinates.map(shapeOf);
  const all = (shape: Shape): boolean => members.every((member) => member === shape);
  if (all('Point')) return members.length > 1 ? 'LineString' : 'MultiPoint';
  if (all('LineString')) return coordinates.every(isRing) ? 'Polygon' : 'MultiLineString';
  return all('Polygon') ? 'MultiPolygon' : 'GeometryCollection';
}

function toGeometry(coordinates: Coordinates, type: Shape = shapeOf(coordinates)): Geometry {
  if (type !== 'GeometryCollection') return { type, coordinates };
  const members = isPoint(coordinates) ? [coordinates] : coordinates;
  return { type, geometries: members.map((member) => toGeometry(member)) };
}

/** The map location as GeoJSON, or with `schema` the schematic one where there is one. */
export function geometryOf(placed: Placed, schema = false): Geometry | null {
  if (schema && placed.schemaLocation) return toGeometry(placed.schemaLocation, placed.schemaLocationShape);
  return placed.location ? toGeometry(placed.location, placed.locationShape) : null;
}
