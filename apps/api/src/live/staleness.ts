import { DAY_MS } from '@kulkutie/basics';
import type { ServiceName, ServiceReport } from '@kulkutie/contracts';
import { serviceStatusOf } from '@kulkutie/monitoring';
import type { StationSource } from '@kulkutie/read-models';

const STALE_SECONDS = 10;
/** A report, and the lag in it, may each be a second or two old. */
const REPORT_AGE_MS = 3000;
/** A change passes through these on its way to a screen. */
export const ON_THE_WAY: readonly ServiceName[] = ['ingest', 'validation', 'miku', 'api'];

/** Why a station's news may be missing. Anyone may read a board, so it names no sender, and leaves that to `status`. */
export function whyStale(
  services: readonly ServiceName[],
  reports: readonly ServiceReport[],
  sources: () => readonly StationSource[],
  now: number,
): string | undefined {
  if (reports.length === 0) return 'NATS is not heard';
  for (const name of services) {
    const { state, lagSeconds = 0 } = serviceStatusOf(name, reports);
    if (state !== 'working') return `${name} is not working`;
    if (lagSeconds < STALE_SECONDS) continue;
    // What api has not read, it cannot place at a station.
    if (name === 'api') return 'api is behind';
    const unjudgedSince = now - lagSeconds * 1000 - REPORT_AGE_MS;
    if (name === 'miku' && sources().some(({ recorded }) => recorded >= unjudgedSince))
      return 'miku is behind';
  }
  const held = reports
    .flatMap(({ role, inputs = {} }) => (role === 'working' ? Object.entries(inputs) : []))
    .flatMap(([sender, { waitingSeconds }]) => (waitingSeconds >= STALE_SECONDS ? sender : []));
  const isHeld = ({ sender, recorded }: StationSource): boolean =>
    held.includes(sender) && recorded > now - DAY_MS;
  return held.length > 0 && sources().some(isHeld)
    ? "input from one of the station's senders is waiting"
    : undefined;
}
