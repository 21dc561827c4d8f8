import {
  type About,
  capFaults,
  type Checked,
  type Fault,
  fault,
  isRecord,
  printable,
  quote,
  withoutAbsent,
} from '@kulkutie/basics';
import { type Repair, repairEncoding } from '@kulkutie/formats';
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
  const { value, repairs } = repairEncoding(item.shape);
  const definition = inputDefinitionOf(kind);
  const checked = definition.check(isRecord(value) ? value : {}, context, item.format);
  const warnings = capFaults([...repairWarnings(repairs), ...checked.warnings]);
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

export function aboutOf(kind: string, sent: unknown): About | undefined {
  const shape = repairEncoding(sent).value;
  const about =
    isInputKind(kind) && isRecord(shape) ? withoutAbsent(inputDefinitionOf(kind).about(shape)) : {};
  return Object.keys(about).length > 0 ? about : undefined;
}

/** One for the message, as they all have one cause. */
function repairWarnings([first, ...others]: readonly Repair[]): Fault[] {
  if (!first) return [];
  const more = others.length > 0 ? `, as were ${others.length} more` : '';
  const complaint = `is ${quote(first.sent)}, which is UTF-8 encoded twice; it was repaired to ${quote(first.read)}${more}`;
  return [fault('REPAIRED_ENCODING', printable(first.field), complaint)];
}
