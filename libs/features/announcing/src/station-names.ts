import { ELEMENTS_STREAM, STATIONS_STREAM } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import { type Element, namesStation, type Station, type StationRegister, translated } from '@kulkutie/kinds';
import { eventsOf, type StreamReader } from './stream-reading';

/** The stations' names as they stood at the event in hand, so that a text comes out the same whenever it is made. */
export class StationNames {
  private isRead = false;
  private readonly stations = new Map<string, Station>();
  private readonly translations = new Map<string, Element>();
  private readonly register = new Map<string, Station>();

  constructor(private readonly log: StreamReader) {}

  /** The log is read once. From then on `receive` keeps the register, and no track change waits for a read. */
  async at(position: Position): Promise<StationRegister> {
    if (this.isRead) return this.register;
    for (const stream of [STATIONS_STREAM, ELEMENTS_STREAM]) {
      for await (const event of eventsOf(this.log, stream)) {
        if (event.position >= position) break;
        this.enter(JSON.parse(event.data) as Station | Element);
      }
    }
    this.isRead = true;
    return this.register;
  }

  receive(entry: Station | Element): void {
    if (this.isRead) this.enter(entry);
  }

  private enter(entry: Station | Element): void {
    if ('stationShortCode' in entry) {
      this.stations.set(entry.stationShortCode, entry);
      this.merge(entry.stationShortCode);
    } else if (entry.station && namesStation(entry)) {
      this.translations.set(entry.station, entry);
      this.merge(entry.station);
    }
  }

  private merge(code: string): void {
    const station = this.stations.get(code) ?? { stationShortCode: code, stationName: code };
    this.register.set(code, translated(station, this.translations.get(code)));
  }
}
