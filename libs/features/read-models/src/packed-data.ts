import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { EventKind } from '@kulkutie/api-types';

/** An event's data in the read models: JSON text, or that text deflated. */
export type PackedData = string | Buffer;

/** The many and the large. The rest stay text, so that SQL can look into them. */
const PACKED = new Set<EventKind>(['routeset', 'timetable', 'judgement', 'trackwork', 'restriction']);

/** A route set is too short to repeat itself, so its field names come from here. A change needs a new MODEL_VERSION. */
const dictionary = Buffer.from(
  '"operatorUICCode":10,"operatorShortCode":"vr","runningCurrently":false,"timetableType":"REGULAR",' +
    '"timetableAcceptanceDate":"trainType":"IC","trainCategory":"Long-distance""Commuter","commuterLineID":"' +
    '"version":"timeTableRows":[{"stationShortCode":"HKI","stationUICCode":1,"type":"DEPARTURE","scheduledTime":"' +
    ':00.000Z","commercialStop":true,"commercialTrack":"cancelled":false,"countryCode":"FI","trainStopping":true,' +
    '"liveEstimateTime":"estimateSource":"actualTime":"differenceInMinutes":0,"causes":[]},"trainReady":{"source":"' +
    '"asSent":{"emptyCommercialTrack":["noCommercialStop":["latest":true,"carriesPassengers":true}' +
    '{"state":{"whole":{"judgements":1,"caughtUp":true},"calls":[{"id":0,"stationCode":"PSL","ARRIVAL":{"at":17' +
    '0000,"track":"4","stop":true,"planned":"4","shown":"4"},"DEPARTURE":{"at":"route":{"track":"5","end":"' +
    '"setAt":17"matchedAt":17"told":true,"left":{"order":[0,1,2,"lastMatch":{"call":1,"row":"ARRIVAL","at":17' +
    '{"messageId":1,"timeStamp":"202.000Z","clientSystem":"ESKO","trainNumber":"1","departureDate":"202' +
    '","routeType":"T","routeStart":{"sectionId":"E1","stationInformation":{"stationCode":"HKI"}},' +
    '"intermediateRouteSections":[{"sectionId":"V0"},{"sectionId":"}],"routeEnd":{"sectionId":"00",' +
    '"stationInformation":{"stationCode":"PSL","stationUICCode":"10","commercialTrackId":"5"}}}',
);

/** For a short text, zlib's set-up costs more than its work, and a small window needs less of it. */
const SHORT = { dictionary, windowBits: 12, memLevel: 4, chunkSize: 1024 };

export function packData(kind: EventKind, json: string): PackedData {
  if (!PACKED.has(kind)) return json;
  return deflateRawSync(json, json.length < 2000 ? SHORT : { dictionary });
}

export function unpackData(data: PackedData): string {
  return typeof data === 'string' ? data : inflateRawSync(data, { dictionary, chunkSize: 4000 }).toString();
}
