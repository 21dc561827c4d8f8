import { addDays, parseTypedDay } from '@kulkutie/basics';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH =
  '(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)\\.?';
const DAY = '(\\d\\d?)(?:\\.|st|nd|rd|th)?';
const YEAR = '(?: (20\\d\\d))?';
const DAYS_AWAY = [
  ['yesterday', 'eilen', 'igar'],
  ['today', 'tonight', 'tanaan', 'idag'],
  ['tomorrow', 'huomenna', 'imorgon'],
];

/** Takes a day out of folded words: `today`, `2026-12-29`, `29.12.`, `29/12/2026`, `29 dec` or `dec 29 2026`. */
export function takeDay(words: readonly string[], today: string): { day?: string; rest: string[] } {
  const text = ` ${words.join(' ')} `;
  const dated = (day = '', month = '', year = today.slice(0, 4)): string | undefined =>
    parseTypedDay(`${day}.${MONTHS.indexOf(month.slice(0, 3)) + 1 || month}.${year}`);
  const forms: [pattern: string, read: (parts: string[]) => string | undefined][] = [
    ...DAYS_AWAY.map((names, nth): (typeof forms)[number] => [
      names.join('|'),
      () => addDays(today, nth - 1),
    ]),
    ['(\\d{4}-\\d\\d-\\d\\d)', ([iso = '']) => parseTypedDay(iso)],
    ['(\\d\\d?)[./](\\d\\d?)(?:[./](\\d{4})?)?', (parts) => dated(...parts)],
    // In `27 dec 29`, the 27 is the train.
    [`${MONTH} ${DAY}${YEAR}`, ([month, day, year]) => dated(day, month, year)],
    [`${DAY} ${MONTH}${YEAR}`, (parts) => dated(...parts)],
  ];
  for (const [pattern, read] of forms) {
    const [whole, ...parts] = new RegExp(` (?:${pattern}) `).exec(text) ?? [];
    const day = whole && read(parts);
    if (day) return { day, rest: text.replace(whole, ' ').split(' ').filter(Boolean) };
  }
  return { rest: [...words] };
}
