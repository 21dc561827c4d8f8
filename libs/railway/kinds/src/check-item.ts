import {
  capFaults,
  type Checked,
  type Fault,
  fault,
  type InputKind,
  isRecord,
  printable,
  quote,
} from '@kulkutie/basics';
import { type Repair, repairEncoding } from '@kulkutie/formats';
import { checkElement } from './element/check-element';
import type { ElementRegister } from './element/element';
import type { Message } from './message';
import { checkNotification } from './notification/checking/check-notification';
import { checkRouteSet, type RouteSetContext } from './route-set/check-route-set';
import { checkStation } from './station/check-station';
import { checkTimetable } from './timetable/check-timetable';
import type { PassengerLists } from './timetable/passenger-trains';

/** All that a check depends on besides the message. An empty register gives no warnings. */
export interface CheckContext extends RouteSetContext {
  readonly elements: ElementRegister;
  readonly passengerLists?: PassengerLists;
}

/** Gives a decoded item's normalised message, or every fault in it. */
export function checkItem(
  kind: InputKind,
  item: { readonly format: string; readonly shape?: unknown },
  context: CheckContext,
): Checked<Message> {
  const { value, repairs } = repairEncoding(item.shape);
  const checked = checkShape(kind, item.format, isRecord(value) ? value : {}, context);
  const warnings = capFaults([...repairWarnings(repairs), ...checked.warnings]);
  return checked.ok ? { ...checked, warnings } : { ok: false, errors: capFaults(checked.errors), warnings };
}

/** One for the message, as they all have one cause. */
function repairWarnings([first, ...others]: readonly Repair[]): Fault[] {
  if (!first) return [];
  const more = others.length > 0 ? `, as were ${others.length} more` : '';
  const complaint = `is ${quote(first.sent)}, which is UTF-8 encoded twice; it was repaired to ${quote(first.read)}${more}`;
  return [fault('REPAIRED_ENCODING', printable(first.field), complaint)];
}

function checkShape(
  kind: InputKind,
  format: string,
  shape: Readonly<Record<string, unknown>>,
  context: CheckContext,
): Checked<Message> {
  switch (kind) {
    case 'routeset': {
      const checked = checkRouteSet(shape, format === 'digitraffic', context);
      return asMessage(checked, ({ route, otherTimeStamp }) => ({ kind, data: route, otherTimeStamp }));
    }
    case 'timetable':
      return asMessage(checkTimetable(shape, context.stations, context.passengerLists), (data) => ({
        kind,
        data,
      }));
    case 'stations':
      return asMessage(checkStation(shape), (data) => ({ kind, data }));
    case 'elements':
      return asMessage(checkElement(shape), (data) => ({ kind, data }));
    case 'trackwork':
    case 'restriction':
      return asMessage(checkNotification(kind, shape, context.elements), (data) => ({ kind, data }));
  }
}

function asMessage<T>(checked: Checked<T>, messageOf: (value: T) => Message): Checked<Message> {
  return checked.ok ? { ...checked, value: messageOf(checked.value) } : checked;
}
