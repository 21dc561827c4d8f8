import type { ValidationError } from 'class-validator';
import type { Fault } from './fault';
import { fault, pathOf } from './wording';

/**
 * Turns class-validator's tree of errors into faults with full paths. A constraint's message is the
 * complaint alone (`is missing`), and its code is the decorator's `context: { code }`, or its name if
 * that is in capitals, or else `code`.
 */
export function faultsOf(errors: readonly ValidationError[], parent = '', code = 'ERR1'): Fault[] {
  return errors.flatMap((error) => {
    const field = pathOf(parent, /^\d+$/.test(error.property) ? Number(error.property) : error.property);
    const own = Object.entries(error.constraints ?? {}).map(([name, complaint]) => {
      const context = error.contexts?.[name] as { code?: string } | undefined;
      return fault(context?.code ?? (name === name.toUpperCase() ? name : code), field, complaint);
    });
    return [...own, ...faultsOf(error.children ?? [], field, code)];
  });
}
