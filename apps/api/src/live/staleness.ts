import { DAY_MS } from '@kulkutie/basics';
import { CONNECTOR_SENDER, type ServiceName, type ServiceReport } from '@kulkutie/contracts';
import { serviceStatusOf } from '@kulkutie/monitoring';
import type { StationSource } from '@kulkutie/read-models';

const STALE_SECONDS = 10;
/** A report, and the lag in it, may each be a second or two old. */
const REPORT_AGE_MS = 3000;
/** A change passes through these on its way to a screen. */
const ON_THE_WAY: readonly ServiceName[] = ['ingest', 'validation', 'miku', 'api'];

/** Why a station's news may be missing. Anyone may read a board, so it names no sender, and leaves that to `status`. */
export function whyStale(
  services: readonly ServiceName[],
  reports: readonly ServiceReport[],
  sources: () => readonly StationSource[],
  now: number,
): string | undefined {
  if (reports.length === 0) return 'NATS is not heard';
  for (const name of ON_THE_WAY.filter((one) => services.includes(one))) {
    const { state, lagSeconds = 0 } = serviceStatusOf(name, reports);
    if (state !== 'working') return `${name} is not working`;
    if (lagSeconds < STALE_SECONDS) continue;
    // What api has not read, it cannot place at a station.
    if (name === 'api') return 'api is behind';
    const unjudgedSince = now - lagSeconds * 1000 - REPORT_AGE_MS;
    if (name === 'miku' && sources().some(({ recorded }) => recorded >= unjudgedSince))
      return 'miku is behind';
  }
  const waits = new Map(waitsOf(services, reports).filter(([, seconds]) => seconds >= STALE_SECONDS));
  // The day is counted back from when the wait began, or a long pause would end the warning.
  const isHeld = ({ sender, recorded }: StationSource): boolean =>
    recorded > now - (waits.get(sender) ?? NaN) * 1000 - DAY_MS;
  return waits.size > 0 && sources().some(isHeld)
    ? "news from one of the station's senders is held up"
    : undefined;
}

/** How long each sender's news has waited: in its queue, or at Digitraffic. */
function waitsOf(services: readonly ServiceName[], reports: readonly ServiceReport[]): [string, number][] {
  const waits = reports
    .flatMap(({ role, inputs = {} }) => (role === 'working' ? Object.entries(inputs) : []))
    .map(([sender, { waitingSeconds }]): [string, number] => [sender, waitingSeconds]);
  const { state, lagSeconds = 0 } = serviceStatusOf('connector', reports);
  if (state === 'working') return [...waits, [CONNECTOR_SENDER, lagSeconds]];
  return services.includes('connector') ? [...waits, [CONNECTOR_SENDER, Infinity]] : waits;
}
