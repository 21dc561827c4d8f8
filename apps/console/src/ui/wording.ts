const NUMBERS = new Intl.NumberFormat('en');

/** With thin spaces between the thousands, as a comma is a decimal sign in Finland. */
export const numberOf = (count: number): string => NUMBERS.format(count).replaceAll(',', '\u202f');

export const countOf = (count: number, noun: string): string =>
  `${numberOf(count)} ${noun}${count === 1 ? '' : 's'}`;

/** `Closed from traffic`, from `CLOSED_FROM_TRAFFIC`. */
export function wordsOf(constant: string): string {
  const words = constant.charAt(0).toUpperCase() + constant.slice(1).toLowerCase().replace(/[_-]/g, ' ');
  return words.replace(/^Atp/, 'ATP');
}

/** For matching what people type: `Hämeenlinna` is found by `hameen`. */
export const folded = (text: string): string =>
  text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().trim();
