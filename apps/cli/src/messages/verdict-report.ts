import { type Fault, printable } from '@kulkutie/basics';
import type { Verdict } from '@kulkutie/contracts';
import { startProgress } from '../progress';
import { printLines } from './print';
import type { Source } from './sources';

export type NumberedVerdict = Verdict & { readonly index: number };

interface Style {
  readonly json?: boolean;
  readonly quiet?: boolean;
  /** A warning fails too. */
  readonly strict?: boolean;
  readonly to?: NodeJS.WriteStream;
}

/** How people count a file's messages: from 1. */
export function labelOf(source: Source, index: number): string {
  return `${source.name} #${index + 1}`;
}

export function faultLines({ errors, warnings }: Pick<Verdict, 'errors' | 'warnings'>): string[] {
  const line = (level: string, { code, message }: Fault): string =>
    printable(`  ${level} ${code}: ${message}`);
  return [
    ...errors.map((error) => line('error', error)),
    ...warnings.map((warning) => line('warning', warning)),
  ];
}

/** Prints the verdicts of `send` and `check` as they come, and their sum at the end. */
export class VerdictReport {
  private readonly counts = { accepted: 0, duplicate: 0, rejected: 0 };
  private hasWarnings = false;
  private readonly progress = startProgress();

  constructor(private readonly style: Style) {}

  get exitCode(): number {
    return this.counts.rejected > 0 || (this.style.strict && this.hasWarnings) ? 1 : 0;
  }

  async add(source: Source, verdicts: readonly NumberedVerdict[]): Promise<void> {
    const lines = verdicts.flatMap((verdict) => {
      this.counts[verdict.status]++;
      this.hasWarnings ||= verdict.warnings.length > 0;
      if (this.style.quiet && verdict.errors.length + verdict.warnings.length === 0) return [];
      if (this.style.json) return JSON.stringify({ ...verdict, file: source.name });
      const id = verdict.id && (verdict.status === 'duplicate' ? `  of ${verdict.id}` : `  ${verdict.id}`);
      return [`${verdict.status.padEnd(9)} ${labelOf(source, verdict.index)}${id}`, ...faultLines(verdict)];
    });
    if (lines.length > 0) this.progress.done();
    await printLines(lines, this.style.to);
    this.progress.update(() => `${source.name}: ${source.progress()} read; ${this.sum()}`);
  }

  finish(): void {
    this.progress.done();
    const { accepted, duplicate, rejected } = this.counts;
    if (accepted + duplicate + rejected > 1) console.error(this.sum());
  }

  private sum(): string {
    return Object.entries(this.counts)
      .map(([status, count]) => `${count} ${status}`)
      .join(', ');
  }
}
