import type { SendingRights } from '@kulkutie/access';
import { type Fault, fault } from '@kulkutie/basics';
import { isRepair } from '@kulkutie/contracts';
import { type InputKind, inputDefinitionOf, isInputKind, isPersonsName } from '@kulkutie/kinds';

/** Why a sender may send nothing of this kind. */
export function kindFaults(
  { isOperator, kinds, needsSignIn }: SendingRights,
  sender: string,
  kind: string,
): Fault[] {
  const isDeed = isRepair(sender) || (isInputKind(kind) && inputDefinitionOf(kind).operatorsOnly);
  if (needsSignIn && (isDeed || isPersonsName(sender)))
    return [
      fault(
        'NOT_ALLOWED',
        '',
        "came with the platform's key, which may not act for a person; use `kulkutie login`",
      ),
    ];
  if (!isOperator && isInputKind(kind) && inputDefinitionOf(kind).operatorsOnly) {
    const complaint = `is of the kind ${kind}, which only an operator may send, and ${sender} is none`;
    return [fault('NOT_ALLOWED', '', complaint)];
  }
  if (!isOperator && isRepair(sender))
    return [fault('NOT_ALLOWED', '', 'is a repair, which only an operator may send')];
  if (!kinds || kinds.includes(kind)) return [];
  if (kinds.length === 0)
    return [fault('NOT_ALLOWED', '', `came with a key or token of ${sender} that is not in the access file`)];
  const complaint =
    `is of the kind ${kind}; ${sender} may send only ${kinds.join(', ')}. An operator can allow it with ` +
    `\`kulkutie access limit adapter|token ${sender} --kinds ${[...kinds, kind].join(',')}\``;
  return [fault('KIND_NOT_ALLOWED', '', complaint)];
}

/** `how` says what the message does to `data`, which is its own or that of the version that it would replace. */
export function stationFaults(
  { stations }: SendingRights,
  sender: string,
  kind: InputKind,
  data: unknown,
  how: 'names' | 'replaces a version that names' = 'names',
): Fault[] {
  const other =
    stations &&
    inputDefinitionOf(kind)
      .facts.stations?.(data)
      ?.find((code) => !stations.includes(code));
  if (!other) return [];
  return [fault('STATION_NOT_ALLOWED', '', `${how} the station ${other}, which ${sender} may not speak for`)];
}
