// A journey planner as OpenTripPlanner and MOTIS are described: it loads GTFS once, keeps each stop and time unless an
// update replaces it, and drops an update that it cannot apply.
import { FeedScope } from '@kulkutie/feeds';
import { instantOf, readGtfs, readRealtime, readSiri } from './feed-readers.fixture';

const runsBackwards = (times) => times.some((time, nth) => time < times[nth - 1]);
const secondsOf = (time) => time && Date.parse(time) / 1000;

export class Planner {
  private readonly scope;
  private trips;
  private stopIds;
  private routeIds;

  constructor(now: () => number) {
    this.scope = new FeedScope(undefined, now);
  }

  async fetch(name, view, changedRuns = []) {
    this.scope.invalidate(changedRuns);
    return (await (await this.scope.edition(name, view)).body).plain();
  }

  async load(view) {
    const gtfs = readGtfs(await this.fetch('gtfs', view));
    this.stopIds = new Set(gtfs.stops.map((stop) => stop.stop_id));
    this.routeIds = new Set(gtfs.routes.map((route) => route.route_id));
    this.trips = new Map(gtfs.trips.map((trip) => [trip.trip_id, { ...trip, stops: [] }]));
    for (const row of gtfs.stop_times) {
      const trip = this.trips.get(row.trip_id);
      trip.stops.push({
        sequence: +row.stop_sequence,
        id: row.stop_id,
        arrival: instantOf(trip.service_id, row.arrival_time),
        departure: instantOf(trip.service_id, row.departure_time),
        alights: row.drop_off_type !== '1',
        boards: row.pickup_type !== '1',
        headsign: row.stop_headsign || trip.trip_headsign,
      });
    }
  }

  /** Each trip's served stops by GTFS-RT and by SIRI, and the updates that had to be dropped. */
  async update(view, changedRuns) {
    const { entity } = readRealtime(await this.fetch('tripUpdates', view, changedRuns));
    const dropped = [];
    const apply = (format, updates, read) => {
      const trips = new Map([...this.trips].map(([id, { stops }]) => [id, stops]));
      for (const [id, update] of updates) {
        try {
          const stops = read(update, this.trips.get(id));
          const unknown = stops.find((stop) => !this.stopIds.has(stop.id));
          if (unknown) throw new Error(`no stop ${unknown.id}`);
          if (runsBackwards(stops.flatMap((stop) => [stop.arrival, stop.departure])))
            throw new Error('runs backwards');
          trips.set(
            id,
            stops.filter((stop) => stop.alights || stop.boards),
          );
        } catch (error) {
          dropped.push(`${format} ${id}: ${error.message}`);
        }
      }
      return trips;
    };
    const updates = entity.map(({ tripUpdate }) => [tripUpdate.trip.tripId, tripUpdate]);
    const journeys = readSiri(await this.fetch('siri', view)).map((journey) => [
      journey.DatedVehicleJourneyRef ?? journey.EstimatedVehicleJourneyCode,
      journey,
    ]);
    return {
      realtime: apply('GTFS-RT', updates, (update, known) => this.byTripUpdate(update, known)),
      siri: apply('SIRI', journeys, byJourney),
      dropped,
    };
  }

  private byTripUpdate({ trip, stopTimeUpdate, tripProperties }, known) {
    const relation = trip.scheduleRelationship;
    if ((relation === 'NEW') === Boolean(known)) throw new Error(`${relation}, against GTFS`);
    if (!this.routeIds.has(trip.routeId)) throw new Error(`no route ${trip.routeId}`);
    if (relation === 'CANCELED' || relation === 'DELETED') return [];
    return (relation === 'SCHEDULED' ? known.stops : stopTimeUpdate).flatMap((given) => {
      if (relation !== 'SCHEDULED')
        return updated(
          { id: given.stopId, alights: true, boards: true, headsign: tripProperties.tripHeadsign },
          given,
        );
      const stray = stopTimeUpdate.find(
        (one) => !known.stops.some(({ sequence }) => sequence === one.stopSequence),
      );
      if (stray) throw new Error(`no stop_sequence ${stray.stopSequence}`);
      const update = stopTimeUpdate.find(({ stopSequence }) => stopSequence === given.sequence) ?? {};
      return update.scheduleRelationship === 'SKIPPED' ? [] : updated(given, update);
    });
  }
}

function updated(stop, { arrival, departure, stopTimeProperties: properties = {} }) {
  const allows = (type, before) => (type === undefined ? before : type !== 'NONE');
  return {
    id: properties.assignedStopId ?? stop.id,
    arrival: (arrival ?? departure)?.time ?? stop.arrival,
    departure: (departure ?? arrival)?.time ?? stop.departure,
    alights: allows(properties.dropOffType, stop.alights),
    boards: allows(properties.pickupType, stop.boards),
    headsign: properties.stopHeadsign ?? stop.headsign,
  };
}

/** Calls are matched to GTFS by their order, and one with no time has the schedule's, even if it is cancelled. */
function byJourney({ ExtraJourney, Cancellation, calls }, known) {
  if (Boolean(ExtraJourney) === Boolean(known)) throw new Error('ExtraJourney, against GTFS');
  if (Cancellation) return [];
  const listed = calls.filter((call) => !call.ExtraCall);
  const stationOf = (id) => id.slice(0, id.lastIndexOf('_'));
  const stations = listed.map((call) => stationOf(call.StopPointRef)).join();
  if (known && stations !== known.stops.map(({ id }) => stationOf(id)).join())
    throw new Error('other stops than in GTFS');
  return calls.map((call) => {
    const stop = known?.stops[listed.indexOf(call)];
    const [arrival, departure] = ['Arrival', 'Departure'].map((side) =>
      secondsOf(call[`Actual${side}Time`] ?? call[`Expected${side}Time`]),
    );
    const runs = (side) => Boolean(call[`Aimed${side}Time`]) && call[`${side}Status`] !== 'cancelled';
    return {
      id: call.StopPointRef,
      arrival: arrival ?? departure ?? stop?.arrival,
      departure: departure ?? arrival ?? stop?.departure,
      alights: runs('Arrival'),
      boards: runs('Departure'),
      headsign: call.DestinationDisplay ?? stop?.headsign,
    };
  });
}
