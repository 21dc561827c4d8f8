import { isLate } from '@kulkutie/calls';
import { MINUTE } from '../time/helsinki';
import type { Line } from './lines';

/** People are on the platform for these trains, so each must be seen. Later ones only fill what room is left. */
const SOON = 10 * MINUTE;

/** The pages that a display shows in turn. Trains that are overdue are on each, if they leave half of it to the rest. */
export function pagesOf(lines: readonly Line[], room: number, now: number): Line[][] {
  const dueBy = (time: number): Line[] => lines.filter(({ row }) => Date.parse(row.scheduledTime) <= time);
  const overdue = dueBy(now).filter(({ row }) => isLate(row) && !row.cancelled);
  const held = overdue.length <= room / 2 ? overdue : [];
  const rest = lines.filter((line) => !held.includes(line));
  const size = room - held.length;
  const count = Math.max(1, Math.ceil((dueBy(now + SOON).length - held.length) / size));
  return Array.from({ length: count }, (_, page) => {
    const turn = rest.slice(page * size, (page + 1) * size);
    return lines.filter((line) => held.includes(line) || turn.includes(line));
  });
}
