import { type Fault, fault } from '@kulkutie/basics';
import { REPAIR_SENDER } from '@kulkutie/contracts';
import { inputDefinitionOf, isInputKind, type Message } from '@kulkutie/kinds';

/** What each sender may send. With none of these, everyone may send everything. */
export interface Permissions {
  isOperator?(sender: string): boolean;
  limitsOf?(sender: string): {
    readonly clientSystems?: readonly string[];
    readonly kinds?: readonly string[];
    readonly stations?: readonly string[];
  };
}

export function kindFaults(permissions: Permissions, sender: string, kind: string): Fault[] {
  if (permissions.isOperator?.(sender) === false) {
    if (isInputKind(kind) && inputDefinitionOf(kind).operatorsOnly) {
      const complaint = `is of the kind ${kind}, which only an operator may send, and ${sender} is none`;
      return [fault('NOT_ALLOWED', '', complaint)];
    }
    if (sender === REPAIR_SENDER)
      return [fault('NOT_ALLOWED', '', 'is a repair, which only an operator may send')];
  }
  const kinds = permissions.limitsOf?.(sender).kinds;
  if (!kinds || kinds.includes(kind)) return [];
  return [
    fault('KIND_NOT_ALLOWED', '', `is of the kind ${kind}; ${sender} may send only ${kinds.join(', ')}`),
  ];
}

export function stationFaults(permissions: Permissions, sender: string, { kind, data }: Message): Fault[] {
  const allowed = permissions.limitsOf?.(sender).stations;
  const other =
    allowed &&
    inputDefinitionOf(kind)
      .facts.stations?.(data)
      ?.find((code) => !allowed.includes(code));
  if (!other) return [];
  return [fault('STATION_NOT_ALLOWED', '', `names the station ${other}, which ${sender} may not speak for`)];
}
