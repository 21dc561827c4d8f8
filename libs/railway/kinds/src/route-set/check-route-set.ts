import {
  type Checked,
  type Fault,
  fault,
  hasEnough,
  isBlank,
  isoTime,
  nearestReading,
  pathOf,
  readFields,
  withoutAbsent,
} from '@kulkutie/basics';
import type { StationRegister } from '../station/station';
import { checkSection } from './check-section';
import { withDigitrafficName } from './digitraffic-form';
import type { RouteSet, Section } from './route-set';
import { MAX_SECTIONS, RouteSetFields, SECTIONS } from './route-set-fields';
import type { RouteSetShape } from './route-set-shape';
import {
  ambiguousTimeWarning,
  routeWarnings,
  timeWarnings,
  unknownFieldWarnings,
} from './route-set-warnings';
import { clientSystemFaults, digitrafficFormFaults, type SenderRules } from './sender-rules';

const IN_FULL_FORM = { messageId: '' };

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
  shape: RouteSetShape,
  digitraffic: boolean,
  context: RouteSetContext,
): Checked<CheckedRouteSet> {
  const errors = digitraffic ? digitrafficFormFaults(context) : [];
  // Digitraffic's form has lost some mandatory fields on its way.
  const strict = !digitraffic || errors.length > 0;
  const warnings = unknownFieldWarnings(shape);
  const mandatory = strict ? IN_FULL_FORM : undefined;
  const fields = readFields(RouteSetFields, shape, { path: '', errors, warnings, mandatory });
  errors.push(...clientSystemFaults(fields.clientSystem, context));
  const sections = checkSections(shape, strict, errors);
  if (errors.length > 0 || !sections) {
    const worded = digitraffic ? errors.map((error) => withDigitrafficName(error, shape)) : errors;
    return { ok: false, errors: worded, warnings };
  }

  const { at, otherReading } = nearestReading(fields.timeStamp, context.receivedAt);
  const route = withoutAbsent<RouteSet>({
    messageId: fields.messageId,
    timeStamp: isoTime(at),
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
  if (otherReading === undefined) return { ok: true, value: { route }, warnings };
  const otherTimeStamp = new Date(otherReading).toISOString();
  return { ok: true, value: { route, otherTimeStamp }, warnings: [ambiguousTimeWarning(route), ...warnings] };
}

function checkSections(
  shape: RouteSetShape,
  strict: boolean,
  errors: Fault[],
): { start?: Section; between: Section[]; end: Section } | undefined {
  const listed = SECTIONS.read(shape.intermediateRouteSections) ?? [];
  if (listed.length + 2 > MAX_SECTIONS) {
    const complaint = `makes the route ${listed.length + 2} sections long; the limit is ${MAX_SECTIONS}`;
    errors.push(fault('TOO_MANY_SECTIONS', 'intermediateRouteSections', complaint));
    return undefined;
  }
  const check = (raw: unknown, path: string, uicMandatory?: string): Section | undefined =>
    hasEnough(errors)
      ? undefined
      : checkSection(raw, { path, uicMandatory: strict ? uicMandatory : undefined }, errors);

  const start = strict || !isBlank(shape.routeStart) ? check(shape.routeStart, 'routeStart') : undefined;
  const between = listed
    .map((raw, index) => check(raw, pathOf('intermediateRouteSections', index), 'in an intermediate section'))
    .filter((section) => section !== undefined);
  const end = check(shape.routeEnd, 'routeEnd', 'at the end of a route');
  return end && { start, between, end };
}
