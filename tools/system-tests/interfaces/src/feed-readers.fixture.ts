// Reads the feeds as a planner would, with libraries that the product does not write them with.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import bindings from 'gtfs-realtime-bindings';
import { DateTime } from 'luxon';
import { SaxesParser } from 'saxes';
import { validateXML } from 'xmllint-wasm';
import { removeFolder, sharedData, tempFolder } from '@kulkutie/test-basics';

const { FeedMessage } = bindings.transit_realtime;
export const SIRI_SCHEMAS = 'standards/siri-xsd.tar.gz';

export const readRealtime = (bytes) =>
  FeedMessage.toObject(FeedMessage.decode(bytes), { enums: String, longs: Number, arrays: true });

export const readGtfs = (bytes) =>
  Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([name, file]) => [
      name.replace('.txt', ''),
      parse(strFromU8(file), { columns: true }),
    ]),
  );

/** Each journey's elements by name, with its `calls` likewise. */
export function readSiri(bytes) {
  const journeys = [];
  const parser = new SaxesParser();
  let target = {};
  let open;
  parser.on('opentag', ({ name }) => {
    open = name;
    if (name === 'EstimatedVehicleJourney') journeys.push((target = { calls: [] }));
    if (/^(Recorded|Estimated)Call$/.test(name)) journeys.at(-1).calls.push((target = { type: name }));
  });
  parser.on('closetag', ({ name }) => name.endsWith('Calls') && (target = journeys.at(-1)));
  parser.on('text', (text) => text.trim() && (target[open] = text));
  parser.write(bytes.toString()).close();
  return journeys;
}

export async function siriSchemaErrors(documents) {
  const folder = tempFolder();
  execFileSync('tar', ['xzf', sharedData(SIRI_SCHEMAS), '-C', folder]);
  const files = readdirSync(join(folder, 'xsd'), { recursive: true })
    .filter((name) => name.endsWith('.xsd'))
    .map((fileName) => ({ fileName, contents: readFileSync(join(folder, 'xsd', fileName), 'utf8') }));
  removeFolder(folder);
  const { errors } = await validateXML({
    xml: documents.map((bytes, index) => ({ fileName: `et${index}.xml`, contents: bytes.toString() })),
    schema: files.filter(({ fileName }) => fileName === 'siri.xsd'),
    preload: files.filter(({ fileName }) => fileName !== 'siri.xsd'),
    maxMemoryPages: 4096,
  });
  return errors.map(({ rawMessage }) => rawMessage).filter((message) => !/warning/i.test(message));
}

const secondsOf = (clock) => clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);

/** As the GTFS reference defines it: from noon less 12 hours. */
export const instantOf = (date, clock) =>
  DateTime.fromISO(`${date}T12`, { zone: 'Europe/Helsinki' }).toSeconds() - 12 * 3600 + secondsOf(clock);

/** What breaks the GTFS reference, or a rule of MobilityData's gtfs-realtime-validator, by that rule's code. */
export function brokenRules({ gtfs, updates, alerts }) {
  const broken = [];
  const rule = (code, holds, where = '') => holds || broken.push(`${code} ${where}`);
  const [stops, trips, routes] = ['stop', 'trip', 'route'].map((name) => {
    const rows = new Map(gtfs[`${name}s`].map((row) => [row[`${name}_id`], row]));
    rule('duplicate key', rows.size === gtfs[`${name}s`].length, name);
    return rows;
  });
  const timesOf = new Map([...trips.keys()].map((id) => [id, []]));
  for (const row of gtfs.stop_times) timesOf.get(row.trip_id).push(row);
  for (const stop of stops.values()) {
    rule('name and place', stop.stop_name && +stop.stop_lat && +stop.stop_lon, stop.stop_id);
    rule(
      'parent',
      stop.location_type === '1' || stops.get(stop.parent_station)?.location_type === '1',
      stop.stop_id,
    );
  }
  for (const [id, { route_id, service_id }] of trips) {
    const rows = timesOf.get(id);
    const clocks = rows.flatMap((row) => [row.arrival_time, row.departure_time]);
    rule(
      'references',
      routes.has(route_id) && gtfs.calendar_dates.some((day) => day.service_id === service_id),
      id,
    );
    rule(
      'platforms',
      rows.length > 1 && rows.every(({ stop_id }) => stops.get(stop_id)?.location_type === '0'),
      id,
    );
    rule(
      'times',
      clocks.every((clock, n) => /^\d\d:[0-5]\d:[0-5]\d$/.test(clock) && clock >= (clocks[n - 1] ?? '')),
      id,
    );
  }

  for (const { header, entity } of [updates, alerts]) {
    rule('E038', header.gtfsRealtimeVersion === '2.0');
    rule('E049', header.incrementality === 'FULL_DATASET');
    rule('E001 E048 E050 W008', Math.abs(header.timestamp - Date.now() / 1000) < 60);
    rule(
      'E039',
      entity.every(({ isDeleted }) => isDeleted === undefined),
    );
    rule('unique entities', new Set(entity.map(({ id }) => id)).size === entity.length);
  }
  const checkTrip = ({ tripId, routeId, startDate, scheduleRelationship }) => {
    if (scheduleRelationship === 'NEW')
      return rule('E004 E016', !trips.has(tripId) && routes.has(routeId), tripId);
    rule('E003 E004 E035', trips.has(tripId) && trips.get(tripId).route_id === routeId, tripId);
    rule('E021', /^\d{8}$/.test(startDate) && trips.get(tripId)?.service_id === startDate, tripId);
    rule('W009', scheduleRelationship, tripId);
  };
  for (const {
    id,
    tripUpdate: { trip, stopTimeUpdate },
  } of updates.entity) {
    checkTrip(trip);
    rule(
      'E041',
      stopTimeUpdate.length > 0 || ['CANCELED', 'DELETED'].includes(trip.scheduleRelationship),
      id,
    );
    if (trip.scheduleRelationship !== 'SCHEDULED') continue;
    const dayStart = instantOf(trip.startDate, '0');
    let [lastSequence, lastTime] = [0, 0];
    for (const {
      stopSequence,
      stopId,
      arrival,
      departure,
      scheduleRelationship,
      stopTimeProperties,
    } of stopTimeUpdate) {
      const where = `${id} ${stopSequence}`;
      const planned = timesOf.get(trip.tripId)?.find((row) => +row.stop_sequence === stopSequence);
      rule('E002 E036 E040', stopSequence > lastSequence, where);
      rule('E045 E051', planned && stopId === undefined, where);
      rule('E042 E043 W009', (scheduleRelationship === 'SCHEDULED') === Boolean(arrival ?? departure), where);
      rule('E025', !(departure?.time < arrival?.time), where);
      for (const [event, clock] of [
        [arrival, planned?.arrival_time],
        [departure, planned?.departure_time],
      ]) {
        if (!event || !clock) continue;
        rule('E022 E044', event.time >= lastTime, where);
        rule('delay', event.time - event.delay === dayStart + secondsOf(clock), where);
      }
      if (stopTimeProperties) {
        const parent = stops.get(stopTimeProperties.assignedStopId)?.parent_station;
        rule('E011 E015', parent && parent === stops.get(planned?.stop_id)?.parent_station, where);
      }
      [lastSequence, lastTime] = [stopSequence, (departure ?? arrival)?.time ?? lastTime];
    }
  }
  for (const { id, alert } of alerts.entity) {
    rule('E032', alert.informedEntity.length > 0, id);
    rule(
      'texts',
      alert.headerText.translation.length > 0 && alert.descriptionText.translation.length > 0,
      id,
    );
    for (const { trip, stopId } of alert.informedEntity) {
      checkTrip(trip);
      rule('E011', stopId === undefined || stops.has(stopId), id);
    }
  }
  return broken;
}
