import type { CoverageTally, ServiceName, ServiceReport } from '@kulkutie/contracts';
import { diskNotes } from './disks';
import type { ServiceStatus } from './platform-status';

/** What `/health` answers. */
export interface Health {
  /** `ok` while messages get through. */
  readonly status: 'ok' | 'degraded';
  readonly services: Readonly<Record<string, ServiceStatus['state']>>;
  readonly problems: readonly string[];
  readonly notes: readonly string[];
}

const BEST_FIRST = ['working', 'waiting', 'starting', 'standby'] as const;

export function serviceStatusOf(name: ServiceName, reports: readonly ServiceReport[]): ServiceStatus {
  const replicas = reports.filter((report) => report.service === name);
  const state = BEST_FIRST.find((role) => replicas.some((report) => report.role === role)) ?? 'down';
  const leader = replicas.filter(({ role }) => role === state).sort((a, b) => b.term - a.term)[0];
  const sum = (key: 'handled' | 'setAside' | 'rssBytes'): number =>
    replicas.reduce((total, report) => total + report[key], 0);
  return {
    name,
    state,
    problem: leader?.problem,
    replicas: replicas.length,
    ...(leader &&
      (state === 'working' || state === 'waiting') && { lag: leader.lag, lagSeconds: leader.lagSeconds }),
    handled: sum('handled'),
    setAside: sum('setAside'),
    rssBytes: sum('rssBytes'),
  };
}

export function coverageIn(reports: readonly ServiceReport[]): CoverageTally | undefined {
  return reports.find(({ coverage }) => coverage)?.coverage;
}

export function notesOf(services: readonly ServiceStatus[], reports: readonly ServiceReport[]): string[] {
  const notes = [
    ...reports.flatMap(({ role, notes }) => (role === 'standby' ? [] : notes)),
    ...services
      .filter(({ setAside }) => setAside > 0)
      .map(({ name, setAside }) => `${name} has set aside ${setAside} of its events; its log says why`),
    ...diskNotes(reports),
  ];
  const { inForce = 0, placed = 0 } = coverageIn(reports)?.notifications ?? {};
  if (placed < inForce) {
    notes.push(
      `the element register cannot place ${inForce - placed} of the ${inForce} notifications in force, so conflicts can go unnoticed; see /api/v1/register/coverage`,
    );
  }
  return [...new Set(notes)];
}
