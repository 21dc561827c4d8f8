import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { EventKind } from '@kulkutie/api-types';
import { packEvent, unpackEvent } from '@kulkutie/event-log';

/** An event's data in the read models: JSON text, or that text packed. */
export type PackedData = string | Buffer;

/** The many and the large. The rest stay text, so that SQL can look into them. */
const PACKED = new Set<EventKind>(['routeset', 'timetable', 'judgement', 'trackwork', 'restriction']);

/** The field names that a long text begins with. A change needs a new MODEL_VERSION. */
const dictionary = Buffer.from(
  '"operatorUICCode":10,"operatorShortCode":"vr","runningCurrently":false,"timetableType":"REGULAR",' +
    '"timetableAcceptanceDate":"trainType":"IC","trainCategory":"Long-distance""Commuter","commuterLineID":"' +
    '"version":"timeTableRows":[{"stationShortCode":"HKI","stationUICCode":1,"type":"DEPARTURE","scheduledTime":"' +
    ':00.000Z","commercialStop":true,"commercialTrack":"cancelled":false,"countryCode":"FI","trainStopping":true,' +
    '"liveEstimateTime":"estimateSource":"actualTime":"differenceInMinutes":0,"causes":[]},"trainReady":{"source":"' +
    '"asSent":{"emptyCommercialTrack":["noCommercialStop":["latest":true,"carriesPassengers":true}' +
    '{"state":{"whole":{"judgements":1,"caughtUp":true},"calls":[{"id":0,"stationCode":"PSL","ARRIVAL":{"at":17' +
    '0000,"track":"4","stop":true,"planned":"4","shown":"4"},"DEPARTURE":{"at":"route":{"track":"5","end":"' +
    '"setAt":17"matchedAt":17"told":true,"left":{"order":[0,1,2,"lastMatch":{"call":1,"row":"ARRIVAL","at":17',
);

/** For a shorter text zlib's set-up costs more than its work, so that is packed as the log packs an event. */
const LONG_CHARACTERS = 2000;
/** No packed event begins with it. */
const DEFLATED = Buffer.of(0);

export function packData(kind: EventKind, json: string): PackedData {
  if (!PACKED.has(kind)) return json;
  if (json.length < LONG_CHARACTERS) return packEvent({ id: '', data: json, meta: '' });
  return Buffer.concat([DEFLATED, deflateRawSync(json, { dictionary })]);
}

export function unpackData(data: PackedData): string {
  if (typeof data === 'string') return data;
  if (data[0] !== DEFLATED[0]) return unpackEvent(data).data;
  return inflateRawSync(data.subarray(1), { dictionary }).toString();
}
