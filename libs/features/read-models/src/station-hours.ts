import { keys } from './keys';
import type { ModelFile } from './model-file';

const AT_STATION = keys.stationDay('').slice(0, -1);

export function hourOf(time: number): number {
  return Math.floor(time / 3_600_000);
}

/**
 * For each hour, where under a station's keys its events are: those received in it, and those that happened in it.
 * A message may come days late, so without this an hour's audit would have to look under every date.
 */
export class StationHours {
  private readonly spans = new Map<string, [hour: number, key: string, first: number, last: number]>();

  constructor(private readonly file: ModelFile) {}

  add(key: string, time: number, happened = time): void {
    if (!key.startsWith(AT_STATION)) return;
    this.widen(hourOf(time), key, time);
    if (hourOf(happened) !== hourOf(time) && !Number.isNaN(happened)) this.widen(hourOf(happened), key, time);
  }

  flush(): void {
    const write = this.file.sql(
      `INSERT INTO station_hours VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET first = min(first, excluded.first), last = max(last, excluded.last)`,
    );
    for (const span of this.spans.values()) write.run(...span);
  }

  private widen(hour: number, key: string, time: number): void {
    const [, , first = time, last = time] = this.spans.get(hour + key) ?? [];
    this.spans.set(hour + key, [hour, key, Math.min(first, time), Math.max(last, time)]);
  }
}
