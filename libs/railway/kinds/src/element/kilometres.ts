import { Matches } from 'class-validator';
import { described, fieldType, isRecord, TEXT, textOf } from '@kulkutie/basics';

const KILOMETRES = /^\((.{1,40})\) ?(-?\d{1,6})\+(\d{1,6}) ?> ?(-?\d{1,6})\+(\d{1,6})$/;

interface RumaKilometres {
  readonly ratanumero?: unknown;
  readonly alku?: { readonly ratakm?: unknown; readonly etaisyys?: unknown } | null;
  readonly loppu?: RumaKilometres['alku'];
}

function kilometresAsText({ ratanumero, alku, loppu }: RumaKilometres): string {
  const parts = [ratanumero, alku?.ratakm, alku?.etaisyys, loppu?.ratakm, loppu?.etaisyys].map((part) =>
    textOf(part),
  );
  return parts.includes(undefined) ? '' : `(${parts[0]}) ${parts[1]}+${parts[2]} > ${parts[3]}+${parts[4]}`;
}

export const kilometreRange = fieldType<string>({
  expected: 'like "(003) 187+0127 > 187+0683", or have ratanumero, alku and loppu',
  schema: described('Such as (003) 187+0127 > 187+0683.', TEXT),
  normalise(value) {
    const written = isRecord(value) ? kilometresAsText(value) : typeof value === 'string' ? value.trim() : '';
    const [, line, ...numbers] = KILOMETRES.exec(written) ?? [];
    const point = (at: number): string =>
      `${Number(numbers[at])}+${String(Number(numbers[at + 1])).padStart(4, '0')}`;
    return line === undefined ? undefined : `(${line}) ${point(0)} > ${point(2)}`;
  },
  rules: [Matches(KILOMETRES)],
});

export const lineOf = (range: string): string => KILOMETRES.exec(range)?.[1] ?? '';

/** A track kilometre can be longer than 1,000 metres. */
function boundsOf(range: string): [number, number] {
  const [, , km1, metres1, km2, metres2] = KILOMETRES.exec(range) ?? [];
  const [a, b] = [Number(km1) * 1e6 + Number(metres1), Number(km2) * 1e6 + Number(metres2)];
  return a < b ? [a, b] : [b, a];
}

export function liesWithin(inner: string, outer: string): boolean {
  const [[from, to], [start, end]] = [boundsOf(inner), boundsOf(outer)];
  return lineOf(inner) === lineOf(outer) && from >= start && to <= end;
}
