import { locate, locateInRow } from './locate';
import { outlineOf } from './outline';

/** A stretch of a message. Joined, the pieces are the message, unchanged. */
export interface Piece {
  readonly text: string;
  /** The indexes of the fields that cover it. */
  readonly within: readonly number[];
  /** The fields whose mark ends with it. */
  readonly ends: readonly { readonly index: number; readonly isMissing: boolean }[];
}

/** Cuts a JSON, XML or CSV text where the marks of some faults' fields begin and end. */
export function piecesOf(text: string, fields: readonly string[], messages: readonly string[] = []): Piece[] {
  const outline = fields.length > 0 ? outlineOf(text) : {};
  const lastVisible = Math.max(0, text.trimEnd().length - 1);
  const places = fields.flatMap((field, index) => {
    // JSON or XML that cannot be read has no faulty field, so this is CSV.
    const isRow = field !== '' && (!outline.root || outline.brokenAt !== undefined);
    const place = isRow ? locateInRow(text, messages[index] ?? '') : locate(outline, field);
    if (!place) return [];
    // A text that ends too early is marked at its last character.
    const start = Math.min(place.start, lastVisible);
    const end = Math.min(Math.max(place.end, start + 1), lastVisible + 1, text.length);
    return [{ ...place, start, end, index }];
  });
  const cuts = [...new Set([0, text.length, ...places.flatMap(({ start, end }) => [start, end])])];
  cuts.sort((a, b) => a - b);
  return cuts.slice(1).map((end, nth) => {
    const covering = places.filter((place) => place.start < end && place.end >= end);
    return {
      text: text.slice(cuts[nth], end),
      within: covering.map(({ index }) => index),
      ends: covering
        .filter((place) => place.end === end)
        .map(({ index, isMissing }) => ({ index, isMissing })),
    };
  });
}
