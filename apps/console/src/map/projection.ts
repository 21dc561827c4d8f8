import { type Coordinates, isPoint } from '@kulkutie/kinds';

/** Kilometres east and south of the middle of Finland. */
export type Point = readonly [x: number, y: number];

const KM_IN_DEGREE = 111.2;

/** Sinusoidal about 26° E, which keeps a country this narrow close to its familiar shape. */
export function project([longitude = 0, latitude = 0]: readonly number[]): Point {
  const east = (longitude - 26) * KM_IN_DEGREE * Math.cos((latitude * Math.PI) / 180);
  return [east, (65 - latitude) * KM_IN_DEGREE];
}

/** Every run of points in coordinates of any depth. A point is a run of one. */
export function linesOf(coordinates: Coordinates): Point[][] {
  if (isPoint(coordinates)) return [[project(coordinates)]];
  return coordinates.every(isPoint) ? [coordinates.map(project)] : coordinates.flatMap(linesOf);
}

export interface Frame {
  readonly pixelsInKm: number;
  readonly toPixels: (point: Point) => Point;
}

/** Fits points into a drawing, with a margin, and never closer than `leastKm` across. */
export function frameOf(points: readonly Point[], width: number, height: number, leastKm: number): Frame {
  const extentOf = (axis: 0 | 1): [middle: number, length: number] => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    return [(low + high) / 2, Math.max(leastKm, high - low)];
  };
  const [[middleX, across], [middleY, down]] = [extentOf(0), extentOf(1)];
  const pixelsInKm = Math.min((width - 96) / across, (height - 48) / down);
  return {
    pixelsInKm,
    toPixels: ([x, y]) => [width / 2 + (x - middleX) * pixelsInKm, height / 2 + (y - middleY) * pixelsInKm],
  };
}

/** Of labels in order of importance, those that cover no earlier one. */
export function uncrowded<Label extends { at: Point; text: string }>(labels: readonly Label[]): Label[] {
  const widthOf = ({ text }: Label): number => 18 + text.length * 7;
  const kept: Label[] = [];
  for (const label of labels) {
    const [x, y] = label.at;
    const covers = (other: Label): boolean =>
      Math.abs(other.at[1] - y) < 15 && x < other.at[0] + widthOf(other) && other.at[0] < x + widthOf(label);
    if (!kept.some(covers)) kept.push(label);
  }
  return kept;
}

/** Pixels. */
const MARK_WIDTH = 20;

/** Gathers the marks that would cover each other. A group is drawn where its first is. */
export function gathered<Mark extends { at: Point }>(marks: readonly Mark[]): [Mark, ...Mark[]][] {
  const groups: [Mark, ...Mark[]][] = [];
  for (const mark of marks) {
    const near = groups.find(([{ at }]) => Math.hypot(at[0] - mark.at[0], at[1] - mark.at[1]) < MARK_WIDTH);
    if (near) near.push(mark);
    else groups.push([mark]);
  }
  return groups;
}
