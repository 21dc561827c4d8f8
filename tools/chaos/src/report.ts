import type { Campaign, Outcome } from './campaign';
import type { Finding } from './checker';

const SHOWN_FINDINGS = 20;

export interface Report {
  readonly passed: boolean;
  readonly seed: string;
  readonly log: string;
  /** Of a sum: each campaign in it. */
  readonly parts?: readonly string[];
  readonly seconds: number;
  /** How many of each sort. */
  readonly faults: Record<string, number>;
  /** For each promotion of a standby, the time from the primary's loss until new traffic had come out. */
  readonly resumedSeconds: readonly number[];
  readonly messages: number;
  readonly retries: number;
  readonly logged: number;
  /** Of those and of the records beside them, how many were moved out of the log. */
  readonly archived: number;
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
  { faults, adapter, resumedSeconds, archived }: Campaign,
  { evidence, findings, failures }: Outcome,
): Report {
  return {
    passed: findings.length === 0 && failures.length === 0,
    seed,
    log,
    seconds: Math.round(process.uptime()),
    faults: tally(faults.map(({ action }) => action)),
    resumedSeconds,
    messages: adapter.sent,
    retries: adapter.retries,
    logged: evidence.log.length,
    archived,
    delivered: Object.fromEntries([...evidence.streams].map(([name, events]) => [name, events.length])),
    findings,
    failures,
  };
}

const nameOf = ({ seed, log }: Report): string => `seed ${seed} on ${log}`;

/** One report of campaigns that ran side by side. */
export function addReports(reports: readonly Report[]): Report {
  const parts = reports.flatMap((report) => report.parts ?? nameOf(report));
  const repeated = parts.find((name, index) => parts.indexOf(name) !== index);
  if (repeated) throw new Error(`${repeated} would be counted twice`);
  const sum = (of: (report: Report) => number): number =>
    reports.reduce((total, each) => total + of(each), 0);
  const sums = (key: 'faults' | 'delivered'): Record<string, number> => {
    const names = reports.flatMap((report) => Object.keys(report[key])).sort();
    return Object.fromEntries(names.map((name) => [name, sum((report) => report[key][name] ?? 0)]));
  };
  const all = (key: 'seed' | 'log'): string => [...new Set(reports.map((report) => report[key]))].join(', ');
  const from = (report: Report, text: string): string => (report.parts ? text : `${nameOf(report)}: ${text}`);
  return {
    passed: reports.every(({ passed }) => passed),
    seed: all('seed'),
    log: all('log'),
    parts,
    seconds: Math.max(0, ...reports.map(({ seconds }) => seconds)),
    faults: sums('faults'),
    resumedSeconds: reports.flatMap(({ resumedSeconds }) => resumedSeconds),
    messages: sum(({ messages }) => messages),
    retries: sum(({ retries }) => retries),
    logged: sum(({ logged }) => logged),
    archived: sum(({ archived }) => archived),
    delivered: sums('delivered'),
    findings: reports.flatMap((each) => each.findings.map((it) => ({ ...it, where: from(each, it.where) }))),
    failures: reports.flatMap((each) => each.failures.map((failure) => from(each, failure))),
  };
}

export function reportText(report: Report): string {
  const listed = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([name, count]) => `${name} ${count}`)
      .join(', ') || 'none';
  const resumed = report.resumedSeconds.toSorted((a, b) => a - b);
  const median = resumed[resumed.length >> 1];
  return [
    `campaign   seed ${report.seed} on ${report.log}, ${report.seconds} s`,
    `faults     ${Object.values(report.faults).reduce((sum, each) => sum + each, 0)}: ${listed(report.faults)}`,
    ...(median === undefined
      ? []
      : [`resumed    in ${resumed.at(-1)} s at most, median ${median} s (promotions: ${resumed.length})`]),
    ...(report.faults.power ? [] : ['           and no power cut']),
    `sent       ${report.messages} messages, with ${report.retries} retries`,
    `logged     ${report.logged} events`,
    ...(report.faults.archive ? [`archived   ${report.archived} events and records out of the log`] : []),
    `delivered  ${listed(report.delivered)}`,
    `findings   ${listed(tally(report.findings.map(({ problem }) => problem)))}`,
    ...report.findings.slice(0, SHOWN_FINDINGS).map((it) => `  ${it.where}: ${it.problem}: ${it.label}`),
    ...report.failures.map((failure) => `failure    ${failure}`),
    report.passed ? 'PASSED: none lost, doubled, out of order or unreported' : 'FAILED',
  ].join('\n');
}
