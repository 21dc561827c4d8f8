import { STATIONS_STREAM } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import type { Station, StationRegister } from '@kulkutie/kinds';
import { eventsOf, type StreamReader } from './stream-reading';

/** The station register as it stood at the event in hand, so that a text comes out the same whenever it is made. */
export class StationNames {
  private register: Map<string, Station> | undefined;

  constructor(private readonly log: StreamReader) {}

  /** The log is read once. From then on `receive` keeps the register, and no track change waits for a read. */
  async at(position: Position): Promise<StationRegister> {
    if (this.register) return this.register;
    const register = new Map<string, Station>();
    for await (const event of eventsOf(this.log, STATIONS_STREAM)) {
      if (event.position >= position) break;
      const station = JSON.parse(event.data) as Station;
      register.set(station.stationShortCode, station);
    }
    return (this.register = register);
  }

  receive(station: Station): void {
    this.register?.set(station.stationShortCode, station);
  }
}
