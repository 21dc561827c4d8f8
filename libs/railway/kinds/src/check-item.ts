import { type About, capFaults, type Checked, isRecord, withoutAbsent } from '@kulkutie/basics';
import type { CheckContext } from './definition';
import { type InputKind, inputDefinitionOf } from './definitions';
import { isInputKind } from './kind-names';

/** A message that has passed its checks. */
export interface Message {
  readonly kind: InputKind;
  readonly stream: string;
  /** The stream that it must agree with, if its kind has a `reference`. */
  readonly referredStream?: string;
  /** Normalised. */
  readonly data: unknown;
  /** As the kind's check gave it, for the other parts of its definition. */
  readonly value: unknown;
}

/** Gives a decoded item's normalised message, or every fault in it. */
export function checkItem(
  kind: InputKind,
  item: { readonly format: string; readonly shape?: unknown },
  context: CheckContext,
): Checked<Message> {
  const definition = inputDefinitionOf(kind);
  const checked = definition.check(isRecord(item.shape) ? item.shape : {}, context, item.format);
  const warnings = capFaults(checked.warnings);
  if (!checked.ok) return { ok: false, errors: capFaults(checked.errors), warnings };
  const message: Message = {
    kind,
    stream: definition.stream(checked.value),
    referredStream: definition.reference?.stream(checked.value),
    data: definition.messageOf?.(checked.value) ?? checked.value,
    value: checked.value,
  };
  return { ok: true, value: message, warnings };
}

export function aboutOf(kind: string, shape: unknown): About | undefined {
  const about =
    isInputKind(kind) && isRecord(shape) ? withoutAbsent(inputDefinitionOf(kind).about(shape)) : {};
  return Object.keys(about).length > 0 ? about : undefined;
}
