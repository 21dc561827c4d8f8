import { type Coordinates, isPoint } from './geometry';
import type { Notification } from './notification';

/** What we keep and Digitraffic does not serve. */
const OUR_FIELDS = new Set([
  'description',
  'limitationName',
  'additionalInformation',
  'locationShape',
  'schemaLocation',
  'schemaLocationShape',
  'extra',
]);
/** Digitraffic holds these as sets, so their order can differ from one answer to the next. */
const UNORDERED = new Set(['workParts', 'locations', 'identifierRanges', 'elementRanges']);

function contentOf(part: object, asServed: boolean): unknown {
  return Object.entries(part)
    .filter(([key]) => !(asServed && OUR_FIELDS.has(key)))
    .map(([key, value]) => {
      if (asServed && key === 'location' && 'elementId' in part) return [key, pointOf(value as Coordinates)];
      if (!UNORDERED.has(key)) return [key, value];
      const items = (value as object[]).map((item) => contentOf(item, asServed));
      const texts = new Map(items.map((item) => [item, JSON.stringify(item)]));
      return [key, items.sort((a, b) => ((texts.get(a) ?? '') < (texts.get(b) ?? '') ? -1 : 1))];
    });
}

/** Of a switch's GeometryCollection, Digitraffic keeps the first Point. */
function pointOf(location: Coordinates): Coordinates {
  return isPoint(location) ? location : (location.find(isPoint) ?? location);
}

/** What a notification is to another of its version: nothing new, RUMA's original of Digitraffic's copy, or neither. */
export function likenessOf(arriving: Notification, logged: Notification): 'repeat' | 'original' | undefined {
  const text = (notification: Notification, asServed: boolean): string =>
    JSON.stringify(contentOf(notification, asServed));
  const [whole, known] = [text(arriving, false), text(logged, false)];
  if (whole === known || whole === text(logged, true)) return 'repeat';
  return text(arriving, true) === known ? 'original' : undefined;
}
