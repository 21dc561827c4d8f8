import {
  type Checked,
  type Fault,
  fault,
  hasEnough,
  isBlank,
  isRecord,
  pathOf,
  quote,
  remembering,
  twoReadingsOf,
  unknownField,
  withoutAbsent,
} from '@kulkutie/basics';
import type { StationRegister } from '../station/station';
import { withDigitrafficName, withoutUnfit } from './digitraffic-form';
import { MAX_SECTIONS, RouteSet, Section, StationInformation } from './route-set.dto';
import { type RouteSetShape, sectionsBetween } from './route-set-shape';
import { ambiguousTimeWarning, routeWarnings, timeWarnings } from './route-set-warnings';
import { clientSystemFaults, digitrafficFormFaults, type SenderRules } from './sender-rules';

const IN_FULL_FORM = { messageId: '' };
const readRoute = remembering(RouteSet);
const readSection = remembering(Section);
const readStation = remembering(StationInformation);

export interface RouteSetContext extends SenderRules {
  /** Milliseconds since 1970. */
  readonly receivedAt: number;
  readonly stations: StationRegister;
}

export interface CheckedRouteSet {
  readonly route: RouteSet;
  /** The time stamp that the same message gets if it is received at another time. */
  readonly otherTimeStamp?: string;
}

/** ERR1: checks every field, and gives the normalised route set or every fault. */
export function checkRouteSet(
  sent: RouteSetShape,
  digitraffic: boolean,
  context: RouteSetContext,
): Checked<CheckedRouteSet> {
  const errors = digitraffic ? digitrafficFormFaults(context) : [];
  // Digitraffic's form has lost some mandatory fields on its way.
  const strict = !digitraffic || errors.length > 0;
  const warnings = (sent.unknownFields ?? []).map(unknownField);
  const shape = strict ? sent : withoutUnfit(sent, warnings);
  const mandatory = strict ? IN_FULL_FORM : undefined;
  const fields = readRoute(shape, { path: '', errors, warnings, mandatory });
  errors.push(...clientSystemFaults(fields.clientSystem, context));
  const sections = checkSections(shape, strict, errors);
  if (errors.length > 0 || !sections) {
    const worded = digitraffic ? errors.map((error) => withDigitrafficName(error, shape)) : errors;
    return { ok: false, errors: worded, warnings };
  }

  const [timeStamp = fields.timeStamp, otherTimeStamp] =
    twoReadingsOf(shape.timeStamp, context.receivedAt) ?? [];
  const route = withoutAbsent<RouteSet>({
    messageId: fields.messageId,
    timeStamp,
    clientSystem: fields.clientSystem,
    trainNumber: fields.trainNumber,
    departureDate: fields.departureDate,
    routeType: fields.routeType,
    routeStart: sections.start,
    intermediateRouteSections: sections.between,
    routeEnd: sections.end,
    form: digitraffic ? 'digitraffic' : undefined,
  });
  warnings.push(...timeWarnings(route, context.receivedAt), ...routeWarnings(route, context.stations));
  if (otherTimeStamp === undefined) return { ok: true, value: { route }, warnings };
  return { ok: true, value: { route, otherTimeStamp }, warnings: [ambiguousTimeWarning(route), ...warnings] };
}

function checkSections(
  shape: RouteSetShape,
  strict: boolean,
  errors: Fault[],
): { start?: Section; between: Section[]; end: Section } | undefined {
  const listed = sectionsBetween(shape);
  if (listed.length + 2 > MAX_SECTIONS) {
    const complaint = `makes the route ${listed.length + 2} sections long; the limit is ${MAX_SECTIONS}`;
    errors.push(fault('TOO_MANY_SECTIONS', 'intermediateRouteSections', complaint));
    return undefined;
  }
  const check = (raw: unknown, path: string, uicMandatory?: string): Section | undefined =>
    hasEnough(errors) ? undefined : checkSection(raw, path, strict ? uicMandatory : undefined, errors);

  const start = strict || !isBlank(shape.routeStart) ? check(shape.routeStart, 'routeStart') : undefined;
  const between = listed
    .map((raw, index) => check(raw, pathOf('intermediateRouteSections', index), 'in an intermediate section'))
    .filter((section) => section !== undefined);
  const end = check(shape.routeEnd, 'routeEnd', 'at the end of a route');
  return end && { start, between, end };
}

/** `uicMandatory` ends the sentence "it is mandatory …", where the UIC code is. */
function checkSection(
  raw: unknown,
  path: string,
  uicMandatory: string | undefined,
  errors: Fault[],
): Section | undefined {
  if (!isRecord(raw)) {
    const complaint = isBlank(raw)
      ? 'is missing; it is mandatory'
      : `is ${quote(raw)}; it must be one section`;
    errors.push(fault('ERR1', path, complaint));
    return undefined;
  }
  const station = isEmptyStation(raw.stationInformation) ? undefined : raw.stationInformation;
  const sectionId = station === undefined ? 'in a section that has no stationInformation' : undefined;
  const mandatory = { sectionId, stationCode: 'in stationInformation', stationUICCode: uicMandatory };
  const section = readSection(raw, { path, errors, warnings: [], mandatory });
  if (station === undefined) return section;
  const reading = { path: `${path}.stationInformation`, errors, warnings: [], mandatory };
  if (isRecord(station)) return Object.assign(section, { stationInformation: readStation(station, reading) });
  errors.push(
    fault('INVALID_FIELD', reading.path, `is ${quote(station)}; it must be one object with a stationCode`),
  );
  return undefined;
}

function isEmptyStation(raw: unknown): boolean {
  if (!isRecord(raw)) return isBlank(raw);
  return isBlank(raw.stationCode) && isBlank(raw.stationUICCode) && isBlank(raw.commercialTrackId);
}
