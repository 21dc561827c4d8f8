import { ELEMENTS_STREAM, STATIONS_STREAM } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import {
  type Element,
  ElementIndex,
  namesStation,
  platformsOf,
  type Station,
  type StationRegister,
  translated,
} from '@kulkutie/kinds';
import { eventsOf, type StreamReader } from './stream-reading';

/** The stations' names and platforms as they stood at the event in hand, so that it is judged alike at any time. */
export class Registers {
  private isRead = false;
  private readonly stations = new Map<string, Station>();
  private readonly translations = new Map<string, Element>();
  private readonly places = new ElementIndex();
  private readonly register = new Map<string, Station>();

  constructor(private readonly log: StreamReader) {}

  /** The log is read once. From then on `receive` keeps the register, and no track change waits for a read. */
  async namesAt(position: Position): Promise<StationRegister> {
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

  async platformsAt(position: Position, station: string): Promise<string[]> {
    await this.namesAt(position);
    return platformsOf(this.places, station);
  }

  receive(entry: Station | Element): void {
    if (this.isRead) this.enter(entry);
  }

  private enter(entry: Station | Element): void {
    if ('stationShortCode' in entry) {
      this.stations.set(entry.stationShortCode, entry);
      this.merge(entry.stationShortCode);
      return;
    }
    if (entry.kind === 'platform' || entry.kind === 'operating-point' || this.places.get(entry.id))
      this.places.add(entry);
    if (entry.station && namesStation(entry)) {
      this.translations.set(entry.station, entry);
      this.merge(entry.station);
    }
  }

  private merge(code: string): void {
    const station = this.stations.get(code) ?? { stationShortCode: code, stationName: code };
    this.register.set(code, translated(station, this.translations.get(code)));
  }
}
