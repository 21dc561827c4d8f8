import {
  type Checked,
  type Fault,
  fault,
  fieldNamesOf,
  isStationCode,
  quote,
  readFields,
  type Sent,
} from '@kulkutie/basics';
import { stationsOfElement } from './element';
import { kindOfElementId } from './element-id';
import { Element, stationCodesIn } from './element.dto';
import { fromInfraApi } from './infra-api-form';

const loosely = (key: string): string => key.toLowerCase().replace(/[^a-z]/g, '');
const OUR_NAMES = new Map(fieldNamesOf(Element).map((name) => [loosely(name), name]));

/** Headers are typed by hand, so `Signal type` and `signal_type` are `signalType`. */
function withOurNames(raw: Sent): Sent {
  const cells: Record<string, unknown> = {};
  for (const key of Object.keys(raw)) {
    const name = OUR_NAMES.get(loosely(key));
    if (name) cells[name] = raw[key];
  }
  return cells;
}

/** A section that lacks an end in `station` can have it in a name that is all codes: "TPE-LPÄ", or "LPÄ". */
function withBothEnds(element: Element): Element {
  const { id, kind, name } = element;
  if (kind !== 'section' || name === undefined || name !== name.toUpperCase()) return element;
  const ends = [...new Set([...stationsOfElement(element), ...stationCodesIn(name)])];
  if (ends.length !== 2 || !ends.every(isStationCode)) return element;
  const station = ends.join('-');
  // The keys keep their order, on which duplicates depend.
  return Object.assign({ id, kind, station }, element, { station });
}

function contradictions({ id, kind, station }: Partial<Element>): Fault[] {
  if (kind === undefined) return [];
  const faults: Fault[] = [];
  const byClass = id && kindOfElementId(id);
  if (byClass !== undefined && byClass !== kind) {
    faults.push(
      fault('WRONG_ELEMENT', 'kind', `is ${quote(kind)}, but the ID's class number means "${byClass}"`),
    );
  }
  if (kind !== 'section' && station?.includes('-')) {
    faults.push(fault('INVALID_FIELD', 'station', `is ${quote(station)}; only a section has two stations`));
  }
  return faults;
}

function gaps(element: Element): Fault[] {
  const unmatched = (field: string, complaint: string): Fault[] => [
    fault('INCOMPLETE_ELEMENT', field, `${complaint}, so no route can be matched with this ${element.kind}`),
  ];
  if (element.ends?.length === 2) return [];
  if ((element.station ?? element.partOf) === undefined) return unmatched('station', 'is missing');
  if (element.kind === 'section') {
    return stationsOfElement(element).length === 2
      ? []
      : unmatched('station', 'lacks the other end, as in "TPE-LPÄ"');
  }
  return element.name === undefined && element.kind !== 'operating-point'
    ? unmatched('name', 'is missing')
    : [];
}

/** Checks one entry of the element register: a JSON object, or a CSV row keyed by its header. */
export function checkElement(raw: Sent): Checked<Element> {
  const errors: Fault[] = [];
  const fields = readFields(Element, withOurNames(fromInfraApi(raw)), {
    path: '',
    errors,
    warnings: [],
  });
  errors.push(...contradictions(fields));
  if (errors.length > 0) return { ok: false, errors, warnings: [] };
  const value = withBothEnds(fields);
  return { ok: true, value, warnings: gaps(value) };
}
