import type { About, Checked, Fault, Schema, Sent } from '@kulkutie/basics';
import type { FormatName } from '@kulkutie/formats';
import type { DuplicateRule } from './duplicate-rules';
import type { ElementRegister } from './element/element';
import type { Filing } from './filing';
import type { RouteSetContext } from './route-set/check-route-set';
import type { PassengerLists } from './timetable/passenger-trains';

/** All that a check depends on besides the message. An empty register gives no warnings. */
export interface CheckContext extends RouteSetContext {
  readonly elements: ElementRegister;
  readonly passengerLists?: PassengerLists;
}

/** What routing rules can ask about an event. */
export interface RoutingFacts {
  /** The one station in the outgoing subject. */
  readonly station?: string;
  /** Every station that the event names. The condition `station` asks about these. */
  readonly stations?: readonly string[];
  /** The event has been routed before, at these stations. Those who got it then do not get it again. */
  readonly formerStations?: readonly string[];
  readonly train?: string;
  readonly routeType?: string;
  /** Upper-case. */
  readonly clientSystem?: string;
  readonly commercialTrack?: boolean;
  readonly severity?: string;
  readonly state?: string;
  readonly restrictionType?: string;
  readonly operatingPoint?: readonly string[];
  /** It is no news, and would take a subscriber back in time. Only `all` gets it. */
  readonly history?: boolean;
  /** Destinations that get it whatever their rules say. */
  readonly addressees?: readonly string[];
}

/** A kind of event that destinations can get. `Data` is the event's data. */
export interface KindDefinition<Data> {
  /** What the console calls one. */
  readonly title: string;
  /** Of the event's data: `schemaOf(Dto)`. Its file in schemas/ and its OpenAPI component are named after the title. */
  readonly schema: Schema;
  /** One that is valid, or the file that holds it. For an input kind, as it is sent. */
  readonly example: object | `examples/${string}`;
  /** A rule's condition applies to the kinds that give its fact. */
  readonly facts: { readonly [Name in keyof RoutingFacts]: (data: Data) => RoutingFacts[Name] };
  /** Where the read models, and so audits, find it. */
  filing(data: Data): Filing;
  /** One line of English, for audits and the console. Times in it are Helsinki's. */
  summary(data: Data): string;
  /** For a kind with text that people type, which can hold personal data. Rules can withhold that. */
  withoutFreeText?(data: Data): object;
  /** What `kulkutie tail` prints, if not the summary. */
  tailLine?(data: Data): string;
}

/** A kind that senders send. `Value` is what its check gives, where that is not the event's data. */
export interface InputKindDefinition<Data, Value = Data> extends KindDefinition<Data> {
  readonly formats: readonly FormatName[];
  /** Under access control, no adapter or sender's token may send it. */
  readonly operatorsOnly?: true;
  readonly decoding?: DecodingHints;
  /** The registers of the context that the check reads. */
  readonly registers: readonly ('stations' | 'elements')[];
  /** Gives the normalised message, or every fault. Equal messages must give equal JSON. */
  check(shape: Sent, context: CheckContext, format: string): Checked<Value>;
  /** The message within the check's value, if that holds more. */
  messageOf?(value: Value): unknown;
  /** For a message that must agree with another stream's current event, such as its run's timetable. */
  readonly reference?: {
    stream(value: Value): string;
    faults(value: Value, current: unknown): Fault[];
  };
  /** Reads what it can of a faulty message. */
  about(shape: Sent): About;
  /** Its stream in the log. It must follow from content alone, or a repeat would not find its original. */
  stream(value: Value): string;
  /** Other streams in which the same message may lie, come in another form. */
  twinStreams?(value: Value): string[];
  /** Messages with the same ordering key keep their order in the log, even in different streams. */
  orderingKey?(value: Value): string;
  readonly duplicates: DuplicateRule<Value>;
}

export interface DecodingHints {
  /** Lower-case fields that a message has and no envelope does. By default, any two fields make a message. */
  readonly ownFields?: ReadonlySet<string>;
  /** The messages of an object that holds them under their names, if it is one. */
  keyed?(entries: readonly [string, unknown][]): unknown[] | undefined;
  /** The messages of a message that bundles several, if it does. */
  parts?(value: Sent): unknown[] | undefined;
  /** Gives fields their standard names. */
  reshape?(value: Sent, format: string): { readonly format: string; readonly shape: unknown };
}
