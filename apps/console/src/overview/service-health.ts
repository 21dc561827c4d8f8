import type { LiveStatus } from '@kulkutie/api-types';
import type { ServiceName } from '@kulkutie/contracts';

export interface ServiceHealth {
  readonly state: 'working' | 'behind' | 'waiting' | 'starting' | 'down' | 'left out';
  /** Messages a second. Undefined until there are two readings. */
  readonly rate?: number;
  readonly lag: number;
  readonly lagSeconds: number;
  readonly replicas: number;
  /** What someone on call should know. */
  readonly remarks: readonly string[];
}

const BEHIND_SECONDS = 5;

/** `readings` are the latest few answers of `/status`, oldest first. */
export function healthOf(
  service: ServiceName,
  readings: readonly LiveStatus[],
  isExpected: boolean,
): ServiceHealth {
  const replicas =
    readings.at(-1)?.reports.filter((each) => each.service === service && each.role !== 'stopped') ?? [];
  const active = replicas.filter(({ role }) => role === 'working' || role === 'waiting');
  const lagSeconds = Math.max(0, ...active.map((each) => each.lagSeconds));
  const setAside = replicas.reduce((sum, each) => sum + each.setAside, 0);
  const remarks = [
    ...(replicas.length === 0 && isExpected
      ? ['It does not report. Run “kulkutie status”, and start it if it is down.']
      : []),
    ...active.flatMap(({ problem, notes }) => [...(problem ? [problem] : []), ...notes]),
    ...(setAside > 0 ? [`Events set aside after an error: ${setAside}. Its log names them.`] : []),
  ];

  let state: ServiceHealth['state'] = lagSeconds > BEHIND_SECONDS ? 'behind' : 'working';
  if (active.some(({ role }) => role === 'waiting')) state = 'waiting';
  if (active.length === 0) state = replicas.length > 0 ? 'starting' : isExpected ? 'down' : 'left out';
  return {
    state,
    rate: rateOf(service, readings),
    lag: Math.max(0, ...active.map((each) => each.lag)),
    lagSeconds,
    replicas: replicas.length,
    remarks: [...new Set(remarks)],
  };
}

function rateOf(service: ServiceName, readings: readonly LiveStatus[]): number | undefined {
  const seconds = (Date.parse(readings.at(-1)?.time ?? '') - Date.parse(readings[0]?.time ?? '')) / 1000;
  if (!(seconds > 0)) return undefined;
  // Counters start again with each process, so each replica is compared with itself alone.
  const [last, handled] = [new Map<string, number>(), new Map<string, number>()];
  for (const report of readings
    .flatMap(({ reports }) => reports)
    .filter((each) => each.service === service)) {
    const growth = Math.max(0, report.handled - (last.get(report.instance) ?? report.handled));
    handled.set(report.instance, (handled.get(report.instance) ?? 0) + growth);
    last.set(report.instance, report.handled);
  }
  const counts = [0, ...handled.values()];
  // Every api replica follows the whole log; the other services take turns.
  return (service === 'api' ? Math.max(...counts) : counts.reduce((a, b) => a + b)) / seconds;
}
