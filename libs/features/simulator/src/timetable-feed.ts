import { isoTime } from '@kulkutie/basics';
import type { Timetable, TimetableRow } from '@kulkutie/kinds';
import type { Dice } from './dice';
import { SECOND } from './durations';
import type { Journey } from './journey';

/** A change that the feed makes to some rows, and keeps in its later versions. */
export interface Edit {
  readonly rows: readonly TimetableRow[];
  readonly to: Partial<TimetableRow>;
}

/** The plan alone. A real timetable tells how its train ran, and the simulated one runs otherwise. */
export function planOnly(timetable: Timetable): Timetable {
  const timeTableRows = timetable.timeTableRows.map((row) => ({
    stationShortCode: row.stationShortCode,
    stationUICCode: row.stationUICCode,
    type: row.type,
    scheduledTime: row.scheduledTime,
    commercialStop: row.commercialStop,
    commercialTrack: row.commercialTrack,
    unknownTrack: row.unknownTrack,
    cancelled: row.cancelled,
  }));
  return { ...timetable, timeTableRows };
}

/** Writes a run's versions as Digitraffic does: each is the whole train, with all that is known so far. */
export class TimetableFeed {
  private readonly edits = new Map<TimetableRow, Partial<TimetableRow>>();
  private version: number;

  constructor(
    private readonly plan: Timetable,
    private readonly journey: Journey,
    private readonly dice: Dice,
  ) {
    this.version = plan.version;
  }

  next(now: number, edit?: Edit): Timetable {
    for (const row of edit?.rows ?? []) this.edits.set(row, { ...this.edits.get(row), ...edit?.to });
    // The whole way ahead is expected to be as late as the next row, give or take.
    let delay: number | undefined;
    const timeTableRows = this.plan.timeTableRows.map((planned) => {
      const row = { ...planned, ...this.edits.get(planned) };
      const passes = this.journey.times.get(planned);
      if (row.cancelled) return row;
      if (passes !== undefined && passes <= now) return { ...row, actualTime: isoTime(passes) };
      const scheduled = Date.parse(row.scheduledTime);
      delay ??= (passes ?? scheduled) - scheduled + this.dice.between(0, 60) * SECOND;
      return { ...row, liveEstimateTime: isoTime(scheduled + delay) };
    });
    return { ...this.plan, version: ++this.version, timeTableRows };
  }
}
