import { idKey } from './keys';

// An event's ID, kind and stream would take most of a route set's row. They are kept short, and SQL spells them out.

const COMMON_KINDS = ['routeset', 'judgement', 'timetable'];

export const NAME_COLUMNS = `id_key INTEGER NOT NULL, id_start NOT NULL, id_middle INTEGER, code NOT NULL, place TEXT NOT NULL,
    id TEXT AS (iif(id_middle IS NULL, id_start, printf('%08x-%04x-%04x-%04x-%012x',
      id_start >> 16, id_start & 65535, id_middle >> 16, id_middle & 65535, id_key))),
    kind TEXT AS (CASE code ${COMMON_KINDS.map((kind, code) => `WHEN ${code} THEN '${kind}'`).join(' ')} ELSE code END),
    stream TEXT AS (iif(place GLOB '$*', kind || '-' || substr(place, 2), place))`;

/** `id_key`, `id_start`, `id_middle`, `code` and `place`. No stream begins with `$`. */
export function shortNames(id: string, kind: string, stream: string): (bigint | string | number | null)[] {
  const [, a, b, c, d] = /^([\da-f]{8})-([\da-f]{4})-([\da-f]{4})-([\da-f]{4})-[\da-f]{12}$/.exec(id) ?? [];
  const code = COMMON_KINDS.indexOf(kind);
  return [
    idKey(id),
    ...(a ? [BigInt(`0x${a}${b}`), BigInt(`0x${c}${d}`)] : [id, null]),
    code < 0 ? kind : BigInt(code),
    stream.startsWith(`${kind}-`) ? `$${stream.slice(kind.length + 1)}` : stream,
  ];
}
