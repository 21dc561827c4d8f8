import { validateSync } from 'class-validator';
import {
  type Checked,
  DATE_TIME,
  DAY,
  type Fault,
  fault,
  faultsOf,
  isBlank,
  nearestReading,
  pathOf,
  TRAIN_NUMBER,
  valid,
  withoutAbsent,
} from '@kulkutie/basics';
import type { StationRegister } from '../station/station';
import { checkSection } from './check-section';
import { withDigitrafficName } from './digitraffic-form';
import type { RouteSet, Section } from './route-set';
import { CLIENT_SYSTEM, MESSAGE_ID, ROUTE_TYPE, RouteSetForm, SECTIONS } from './route-set-form';
import type { RouteSetShape } from './route-set-shape';
import {
  ambiguousTimeWarning,
  routeWarnings,
  timeWarnings,
  unknownFieldWarnings,
} from './route-set-warnings';
import { clientSystemFaults, digitrafficFormFaults, type SenderRules } from './sender-rules';

const MAX_SECTIONS = 1000;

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
  const formFaults = digitraffic ? digitrafficFormFaults(context) : [];
  const form = new RouteSetForm(shape, !digitraffic || formFaults.length > 0);
  const errors = [
    ...formFaults,
    ...faultsOf(validateSync(form)),
    ...clientSystemFaults(CLIENT_SYSTEM.read(form.clientSystem), context),
  ];
  const sections = checkSections(shape, form.strict, errors);
  const warnings = unknownFieldWarnings(shape);
  if (errors.length > 0 || !sections) {
    const worded = digitraffic ? errors.map((error) => withDigitrafficName(error, shape)) : errors;
    return { ok: false, errors: worded, warnings };
  }

  const { at, otherReading } = nearestReading(valid(DATE_TIME, form.timeStamp), context.receivedAt);
  const route = withoutAbsent<RouteSet>({
    messageId: MESSAGE_ID.read(form.messageId),
    timeStamp: new Date(at).toISOString(),
    clientSystem: valid(CLIENT_SYSTEM, form.clientSystem),
    trainNumber: TRAIN_NUMBER.read(form.trainNumber),
    departureDate: DAY.read(form.departureDate),
    routeType: valid(ROUTE_TYPE, form.routeType),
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
    checkSection(raw, { path, uicMandatory: strict ? uicMandatory : undefined }, errors);

  const start = strict || !isBlank(shape.routeStart) ? check(shape.routeStart, 'routeStart') : undefined;
  const between = listed
    .map((raw, index) => check(raw, pathOf('intermediateRouteSections', index), 'in an intermediate section'))
    .filter((section) => section !== undefined);
  const end = check(shape.routeEnd, 'routeEnd', 'at the end of a route');
  return end && { start, between, end };
}
