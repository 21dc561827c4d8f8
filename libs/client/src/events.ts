import type { CloudEvent } from '@kulkutie/contracts';
import type { DataOfKind, Kind } from '@kulkutie/kinds';

export type { LoggedNotification } from '@kulkutie/kinds';

// Aliases, as the declarations would otherwise promise classes that the client does not hold.
export type Acknowledgement = DataOfKind<'acknowledgement'>;
export type Conflict = DataOfKind<'conflict'>;
export type Element = DataOfKind<'elements'>;
export type Erasure = DataOfKind<'erasure'>;
export type Impact = DataOfKind<'impact'>;
export type Override = DataOfKind<'override'>;
export type RouteSet = DataOfKind<'routeset'>;
export type Station = DataOfKind<'stations'>;
export type Timetable = DataOfKind<'timetable'>;
export type TrackChange = DataOfKind<'trackchange'>;

/** What a destination receives. Test `type`, and `data` has the matching shape. */
export type KulkutieEvent = {
  [K in Kind]: CloudEvent<DataOfKind<K>> & { readonly type: `kulkutie.${K}.v1` };
}[Kind];
