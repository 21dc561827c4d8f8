import { definitionOf, type Timetable } from '@kulkutie/kinds';
import type { ModelFile } from './model-file';
import type { Parsed } from './parse-event';
import type { View } from './view';

/** A sender whose messages can change a station's board, and when the log took the last of them. */
export interface StationSource {
  readonly sender: string;
  readonly recorded: number;
}

export function sourcesOf(view: View, station: string): StationSource[] {
  return view.all('SELECT sender, recorded FROM station_sources WHERE station = @station', { station });
}

/** Input that waits has not been read, so whose news it is can only be told from what its sender has sent before. */
export class StationSources {
  private readonly bySender = new Map<string, Map<string, number>>();

  constructor(private readonly file: ModelFile) {}

  add(event: Parsed): void {
    const { sender, recorded } = event;
    if (sender === undefined) return;
    const stations = this.bySender.get(sender) ?? new Map<string, number>();
    this.bySender.set(sender, stations);
    for (const station of stationsOf(event)) stations.set(station, recorded);
  }

  flush(): void {
    const write = this.file.sql('INSERT OR REPLACE INTO station_sources VALUES (?, ?, ?)');
    for (const [sender, stations] of this.bySender)
      for (const [station, recorded] of stations) write.run(station, sender, recorded);
  }
}

function stationsOf({ kind, data }: Parsed): readonly string[] {
  if (kind === 'override' || kind === 'routeset') return definitionOf(kind).facts.stations?.(data) ?? [];
  const rows = kind === 'timetable' ? (data as Timetable).timeTableRows : [];
  return rows.filter((row) => row.trainStopping !== false).map((row) => row.stationShortCode);
}
