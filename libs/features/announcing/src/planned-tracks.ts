import { setImmediate, setTimeout } from 'node:timers/promises';
import { DAY_MS } from '@kulkutie/basics';
import { type Plan, plannedTracksOf, planOf } from '@kulkutie/calls';
import type { EventMeta } from '@kulkutie/contracts';
import { type EventLog, type Position, positionBefore } from '@kulkutie/event-log';
import { type Timetable, typeOfKind } from '@kulkutie/kinds';

const TIMETABLE = typeOfKind('timetable');
/** Each day's trains use much the same tracks, so a start looks no further back than it takes to find many. */
const LOOK_BACK = [3 * DAY_MS, 30 * DAY_MS, Infinity];
const MANY = 2000;

/** The tracks that trains are planned on. They are platforms, whatever gaps the register has. */
export class PlannedTracks {
  private readonly tracks = new Set<string>();
  private earlier?: Promise<void>;

  constructor(private readonly log: Pick<EventLog, 'read'> & Partial<EventLog>) {}

  add(plan: Plan, receivedAt: number, isFirst: boolean): void {
    for (const track of plannedTracksOf(plan, receivedAt, isFirst)) this.tracks.add(track);
  }

  /** Starts to read what was logged before this judge's time, so that `has` seldom waits for it. */
  prepare(now: number, until: Position): void {
    if (!this.earlier) (this.earlier = this.readEarlier(now, until)).catch(() => undefined);
  }

  async has(station: string, track: string): Promise<boolean> {
    const key = `${station} ${track}`;
    // Every track change waits meanwhile, so not for the rest once this one is found.
    for (let isRead = false; !this.tracks.has(key) && !isRead;)
      isRead = await Promise.race([Promise.resolve(this.earlier).then(() => true), setTimeout(5, false)]);
    return this.tracks.has(key);
  }

  private async readEarlier(now: number, until: Position): Promise<void> {
    if (!this.log.readAll) return;
    const log = this.log as EventLog;
    for (const back of LOOK_BACK) {
      const from = back < Infinity ? await positionBefore(log, now - back) : undefined;
      if (from !== undefined && from >= until) continue;
      if ((await this.readFrom(log, from, until)) >= MANY || from === undefined) return;
      until = `${from} `;
    }
  }

  /** Gives the number of runs. Nearly all later versions bring only estimates, so only so many of them are read. */
  private async readFrom(log: EventLog, from: Position | undefined, until: Position): Promise<number> {
    let [first, later] = [0, 0];
    for await (const events of log.readAll(from, { types: [TIMETABLE], parts: 'none' })) {
      for (const { type, stream, revision, position } of events) {
        if (position >= until) return first;
        if (type !== TIMETABLE || (revision > 0 && ++later > MANY)) continue;
        if (revision === 0) first++;
        for (const { data, meta } of await log.read(stream, { from: revision, limit: 1, parts: 'body' })) {
          try {
            const { time } = JSON.parse(meta) as EventMeta;
            this.add(planOf(JSON.parse(data) as Timetable), Date.parse(time), revision === 0);
          } catch {
            // It was set aside when it came.
          }
        }
        // Track changes go on meanwhile.
        await setImmediate();
      }
      await setImmediate();
    }
    return first;
  }
}
