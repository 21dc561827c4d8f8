import { type Fault, fault } from '@kulkutie/basics';
import type { ElementRegister } from '../../element/element';

/** What the check of one notification goes by, and what it has found so far. */
export class Findings {
  readonly errors: Fault[] = [];
  readonly warnings: Fault[] = [];

  constructor(
    readonly elements: ElementRegister,
    /** Digitraffic serves values that RUMA's rules forbid. Rejecting such a version could keep a restriction for ever. */
    readonly inDigitrafficForm: boolean,
  ) {}

  reject(code: string, field: string, complaint: string): void {
    this.errors.push(fault(code, field, complaint));
  }

  rejectOrWarn(code: string, field: string, complaint: string): void {
    (this.inDigitrafficForm ? this.warnings : this.errors).push(fault(code, field, complaint));
  }

  warn(code: string, field: string, complaint: string): void {
    this.warnings.push(fault(code, field, complaint));
  }
}
