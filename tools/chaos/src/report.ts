import type { Campaign, Outcome } from './campaign';
import type { Finding } from './checker';

const SHOWN_FINDINGS = 20;

export interface Report {
  readonly passed: boolean;
  readonly seed: string;
  readonly log: string;
  readonly seconds: number;
  /** How many of each sort. */
  readonly faults: Record<string, number>;
  readonly messages: number;
  readonly retries: number;
  readonly logged: number;
  readonly delivered: Record<string, number>;
  readonly findings: readonly Finding[];
  readonly failures: readonly string[];
}

function tally(names: readonly string[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const name of names.toSorted()) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

export function reportOf(
  { seed, log }: Pick<Report, 'seed' | 'log'>,
  { faults, adapter }: Campaign,
  { evidence, findings, failures }: Outcome,
): Report {
  return {
    passed: findings.length === 0 && failures.length === 0,
    seed,
    log,
    seconds: Math.round(process.uptime()),
    faults: tally(faults.map(({ action }) => action)),
    messages: adapter.sent,
    retries: adapter.retries,
    logged: evidence.log.length,
    delivered: Object.fromEntries([...evidence.streams].map(([name, events]) => [name, events.length])),
    findings,
    failures,
  };
}

export function reportText(report: Report): string {
  const listed = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([name, count]) => `${name} ${count}`)
      .join(', ') || 'none';
  return [
    `campaign   seed ${report.seed} on ${report.log}, ${report.seconds} s`,
    `faults     ${listed(report.faults)}`,
    `sent       ${report.messages} messages, with ${report.retries} retries`,
    `logged     ${report.logged} events`,
    `delivered  ${listed(report.delivered)}`,
    `findings   ${listed(tally(report.findings.map(({ problem }) => problem)))}`,
    ...report.findings.slice(0, SHOWN_FINDINGS).map((it) => `  ${it.where}: ${it.problem}: ${it.label}`),
    ...report.failures.map((failure) => `failure    ${failure}`),
    report.passed ? 'PASSED: none lost, doubled, out of order or unreported' : 'FAILED',
  ].join('\n');
}
