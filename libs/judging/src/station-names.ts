import { STATIONS_STREAM } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import type { Station, StationRegister } from '@kulkutie/stations';
import { eventsOf, type StreamReader } from './stream-reading';

/** The station register as it stood at the event in hand, so that a text comes out the same whenever it is made. */
export class StationNames {
  private readonly register = new Map<string, Station>();
  private nextRevision = 0;
  /** The register is known to hold for the events up to here. */
  private holdsThrough: Position = '';

  constructor(private readonly log: StreamReader) {}

  /** `logged` is a position that the log is known to have reached: one read then serves a whole batch. */
  async at(position: Position, logged: Position): Promise<StationRegister> {
    if (position <= this.holdsThrough) return this.register;
    let holdsThrough = logged;
    for await (const event of eventsOf(this.log, STATIONS_STREAM, { from: this.nextRevision })) {
      if (event.position >= position) {
        holdsThrough = event.position;
        break;
      }
      this.nextRevision = event.revision + 1;
      const station = JSON.parse(event.data) as Station;
      this.register.set(station.stationShortCode, station);
    }
    this.holdsThrough = holdsThrough;
    return this.register;
  }
}
