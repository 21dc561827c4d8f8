// Infra-api answers `{ID: [versions], …}`, often in tens of megabytes. It is read as a list of each ID's first version.
import type { Frame } from './frame';

const OPENING = /\{\s*"(?:1\.2\.246\.586\.1|[\w.]{1,20}\.LIVI\.INFRA)\.[\d.]+"\s*:\s*\[/y;
const NEXT_ID = /]\s*,\s*"[^"]*"\s*:\s*\[/y;
const CLOSING = /]\s*}/y;
/** A frame's `depth` at an ID's first version, and after it. A plain list's is 1. */
const [AT_FIRST, PAST_FIRST] = [2, 3];

function skip(pattern: RegExp, units: string, start: number, depth: number): Frame | undefined {
  pattern.lastIndex = start;
  return pattern.test(units) ? { end: pattern.lastIndex, filler: true, depth } : undefined;
}

/** Undefined outside such a list. `inList` frames what stands at `start` in a plain list. */
export function infraApiFrameAt(
  units: string,
  start: number,
  depth: number,
  inList: () => Frame,
): Frame | undefined {
  if (depth < AT_FIRST) return depth === 0 ? skip(OPENING, units, start, AT_FIRST) : undefined;
  // The list's end alone closes it, so that one that is cut off says so.
  if (units[start] === ']')
    return (
      skip(NEXT_ID, units, start, AT_FIRST) ??
      skip(CLOSING, units, start, 0) ?? { end: start + 1, filler: true }
    );
  const frame = inList();
  if (frame.filler || !frame.joint) return frame;
  return depth === PAST_FIRST && units[start] === '{'
    ? { end: frame.end, filler: true }
    : { ...frame, depth: PAST_FIRST };
}

export function opensInfraApiList(bytes: Buffer): boolean {
  const units = bytes.toString('latin1', 0, 1024);
  return skip(OPENING, units, units.indexOf('{'), AT_FIRST) !== undefined;
}
