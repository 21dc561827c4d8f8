import { type Geometry, geometryOf, type Placed } from './geometry';
import type { Location } from './location';
import { isTrackWork, type Notification, withoutChange } from './notification';

export interface Feature {
  readonly type: 'Feature';
  readonly geometry: Geometry | null;
  readonly properties: Readonly<Record<string, unknown>>;
}

function unplaced<T extends Placed>(placed: T): Omit<T, Exclude<keyof Placed, 'extra'>> {
  const { location, locationShape, schemaLocation, schemaLocationShape, ...rest } = placed;
  return rest;
}

/** `mapLocation` takes what `location` held, so that this answer too can be sent back in. */
function schematic<T extends Placed>(placed: T): T {
  if (!placed.schemaLocation) return placed;
  return { ...placed, location: placed.schemaLocation, mapLocation: placed.location ?? null };
}

function inApiForm(location: Location, schema: boolean, workPartIndex?: number): Location {
  const indexed = { ...(workPartIndex !== undefined && { workPartIndex }), ...location };
  return schema
    ? { ...schematic(indexed), identifierRanges: location.identifierRanges.map(schematic) }
    : indexed;
}

/** A notification as Digitraffic's API gives it, with our fields added. `schema` asks for schematic locations. */
export function toApiForm(data: Notification, schema = false): Readonly<Record<string, unknown>> {
  const notification = schema ? schematic(withoutChange(data)) : withoutChange(data);
  if (!isTrackWork(notification)) {
    return { ...notification, locations: notification.locations.map((each) => inApiForm(each, schema)) };
  }
  const workParts = notification.workParts.map((part) => ({
    ...part,
    locations: part.locations.map((each) => inApiForm(each, schema, part.partIndex)),
  }));
  return { ...notification, workParts };
}

/** As Digitraffic: one feature for the notification, one for each range, and one for each whole location. */
export function toFeatures(data: Notification, schema = false): Feature[] {
  const notification = withoutChange(data);
  const feature = (placed: Placed, properties: Feature['properties']): Feature => ({
    type: 'Feature',
    geometry: geometryOf(placed, schema),
    properties,
  });
  const notificationId = notification.id;
  const featuresOf = (location: Location, workPartIndex?: number): Feature[] => {
    const { identifierRanges, ...own } = unplaced(location);
    if (identifierRanges.length > 0) {
      return identifierRanges.map((range) => feature(range, { notificationId, ...unplaced(range) }));
    }
    const properties = { notificationId, ...(workPartIndex !== undefined && { workPartIndex }), ...own };
    return [feature(location, properties)].filter(({ geometry }) => geometry !== null);
  };

  if (isTrackWork(notification)) {
    const { workParts, ...own } = unplaced(notification);
    const parts = workParts.flatMap((part) =>
      part.locations.flatMap((each) => featuresOf(each, part.partIndex)),
    );
    return [feature(notification, own), ...parts];
  }
  const { locations, ...own } = unplaced(notification);
  return [feature(notification, own), ...locations.flatMap((each) => featuresOf(each))];
}
