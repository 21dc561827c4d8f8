import { type Fault, fault } from '@kulkutie/basics';
import type { ElementRegister } from '../../element/element';

/** What the check of one notification goes by, and what it has found so far. */
export class Findings {
  readonly errors: Fault[] = [];
  readonly warnings: Fault[] = [];

  constructor(readonly elements: ElementRegister) {}

  reject(code: string, field: string, complaint: string): void {
    this.errors.push(fault(code, field, complaint));
  }

  warn(code: string, field: string, complaint: string): void {
    this.warnings.push(fault(code, field, complaint));
  }
}
