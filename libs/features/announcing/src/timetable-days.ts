import { addDays, DAY_MS, helsinkiDay, HOUR_MS } from '@kulkutie/basics';
import { type EventLog, type Position, positionBefore } from '@kulkutie/event-log';
import { timetableStream } from '@kulkutie/kinds';

const PREFIX = timetableStream('', '').slice(0, -1);
/** A log that follows the railway is full of timetables, so a start looks at three short stretches and not at it all. */
const LOOK_BACK = [HOUR_MS, DAY_MS, 30 * DAY_MS];
const EVENTS_IN_A_LOOK = 20_000;

/** Tells a log that is being fed the past: it has no timetable for today or yesterday. */
export class TimetableDays {
  private readonly days = new Set<string>();
  private hasLooked = false;

  /** With a log that cannot be read in order, only what is added counts. */
  constructor(private readonly log: Pick<EventLog, 'read'> & Partial<EventLog>) {}

  /** Call it with the stream of each event that is logged. */
  add(stream: string): void {
    if (stream.startsWith(PREFIX)) this.days.add(stream.slice(PREFIX.length, PREFIX.length + 10));
  }

  /** Events after `until` do not count. */
  async isHistory(now: number, until?: Position): Promise<boolean> {
    const today = helsinkiDay(now);
    const isPresent = (): boolean => this.days.has(today) || this.days.has(addDays(today, -1));
    if (isPresent()) return false;
    if (!this.hasLooked) for (const back of LOOK_BACK) await this.look(now - back, until);
    this.hasLooked = true;
    return !isPresent();
  }

  private async look(from: number, until?: Position): Promise<void> {
    if (!this.log.readAll) return;
    let seen = 0;
    for await (const events of this.log.readAll(await positionBefore(this.log as EventLog, from), {
      parts: 'none',
    })) {
      for (const { stream, position } of events) {
        if (++seen > EVENTS_IN_A_LOOK || (until !== undefined && position > until)) return;
        this.add(stream);
      }
    }
  }
}
