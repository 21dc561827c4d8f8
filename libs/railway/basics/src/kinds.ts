export const INPUT_KINDS = [
  'routeset',
  'timetable',
  'stations',
  'trackwork',
  'restriction',
  'elements',
] as const;
export type InputKind = (typeof INPUT_KINDS)[number];

/** What a destination can receive: the input kinds and the two that the platform derives. */
export const KINDS = [...INPUT_KINDS, 'trackchange', 'conflict'] as const;
export type Kind = (typeof KINDS)[number];

export function isInputKind(text: string): text is InputKind {
  return (INPUT_KINDS as readonly string[]).includes(text);
}
