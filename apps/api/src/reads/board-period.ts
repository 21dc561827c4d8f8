import { HOUR_MS } from '@kulkutie/basics';
import type { Span } from '@kulkutie/read-models';
import { Refusal } from '../http/problem';

const BOARD_MS = 3 * HOUR_MS;
/** The longest Helsinki day. */
const MAX_BOARD_HOURS = 25;

/** Three hours, unless both ends are given. With neither, from 15 minutes ago. */
export function boardPeriod(asked: Span, now: number): Required<Span> {
  const { from = asked.to === undefined ? now - HOUR_MS / 4 : asked.to - BOARD_MS, to = from + BOARD_MS } =
    asked;
  if (to < from) throw new Refusal(400, 'to is before from');
  if (to - from > MAX_BOARD_HOURS * HOUR_MS) throw new Refusal(400, 'from and to may be at most a day apart');
  return { from, to };
}
