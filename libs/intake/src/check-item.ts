import { checkElement, type ElementRegister } from '@kulkutie/elements';
import { capFaults, type Checked, isRecord } from '@kulkutie/faults';
import { checkNotification } from '@kulkutie/notifications';
import { checkRouteSet, type RouteSetContext } from '@kulkutie/route-sets';
import { checkStation } from '@kulkutie/stations';
import { checkTimetable } from '@kulkutie/timetables';
import type { InputKind } from '@kulkutie/vocabulary';
import type { Message } from './message';

/** All that a check depends on besides the message. An empty register gives no warnings. */
export interface CheckContext extends RouteSetContext {
  readonly elements: ElementRegister;
}

/** Gives a decoded item's normalised message, or every fault in it. */
export function checkItem(
  kind: InputKind,
  item: { readonly format: string; readonly shape?: unknown },
  context: CheckContext,
): Checked<Message> {
  const shape = isRecord(item.shape) ? item.shape : {};
  switch (kind) {
    case 'routeset': {
      const checked = checkRouteSet(shape, item.format === 'digitraffic', context);
      return asMessage(checked, ({ route, otherTimeStamp }) => ({ kind, data: route, otherTimeStamp }));
    }
    case 'timetable':
      return asMessage(checkTimetable(shape, context.stations), (data) => ({ kind, data }));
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
  const warnings = capFaults(checked.warnings);
  return checked.ok
    ? { ok: true, value: messageOf(checked.value), warnings }
    : { ok: false, errors: capFaults(checked.errors), warnings };
}
