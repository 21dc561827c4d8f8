import { parseDay, wholeNumber } from '@kulkutie/basics';
import { refuse, valueOf } from '../typed-values';

export interface SimulateFlags {
  readonly seed: string;
  readonly speed: string;
  readonly date?: string;
  readonly trains?: string;
  readonly timetables?: string[];
  readonly check?: true;
  readonly print?: true;
  readonly out?: string;
  readonly demo?: true;
  readonly json?: true;
}

const MOST_TRAINS = 10_000_000;

export function speedOf({ speed }: SimulateFlags): number {
  if (speed.toLowerCase() === 'max') return Infinity;
  return Number(speed) >= 0.01 ? Number(speed) : refuse('--speed', speed, 'max, or a number from 0.01 up');
}

export function trainsOf({ trains = '100' }: SimulateFlags): number {
  return valueOf('--trains', trains, wholeNumber(1, MOST_TRAINS));
}

export function dateOf({ date }: SimulateFlags): string | undefined {
  if (date === undefined) return undefined;
  const isRight = parseDay(date) === date && date >= '2000' && date < '3000';
  return isRight ? date : refuse('--date', date, 'a day of the years 2000 to 2999, such as 2025-02-10');
}
