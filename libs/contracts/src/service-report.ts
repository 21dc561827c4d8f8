export const SERVICES = ['ingest', 'validation', 'routing', 'miku', 'conflicts', 'api'] as const;
/** Each of these runs only when a setting asks for it. */
export const OPTIONAL_SERVICES = ['connector', 'bridge'] as const;
export const ALL_SERVICES = [...SERVICES, ...OPTIONAL_SERVICES] as const;
export type CoreService = (typeof SERVICES)[number];
export type OptionalService = (typeof OPTIONAL_SERVICES)[number];
export type ServiceName = CoreService | OptionalService;

export interface SenderTally {
  accepted: number;
  rejected: number;
  duplicate: number;
  /** By code. An adapter seldom reads its verdicts, so these may be all that tells of a field that is lost. */
  warnings: Record<string, number>;
  lastAt: string;
}

/** A sender whose input waits, or who is paused. */
export interface InputTally {
  /** Payloads. */
  readonly waiting: number;
  readonly waitingBytes: number;
  /** The age of the oldest. */
  readonly waitingSeconds: number;
  readonly pausedSince?: string;
  /** The most messages a second that are taken from it. */
  readonly rate?: number;
}

/** What a CTC system's accepted route sets show, since validation started. */
export interface ClientSystemFigures {
  /** The last one's time stamp, less the time when it was received. Positive if the system's clock is ahead. */
  readonly skewSeconds: number;
  readonly lastMessageId?: number;
  /** How many were passed over, and have not come since. */
  readonly missingMessageIds: number;
  /** The latest stretches of those. */
  readonly gaps: readonly { readonly from: number; readonly to: number }[];
}

export interface DestinationTally {
  delivered: number;
  skipped: number;
}

/** `counts[i]` observations were at most `bounds[i]` seconds and above the bound before. The last count is the rest. */
export interface Histogram {
  readonly bounds: readonly number[];
  readonly counts: number[];
  sum: number;
}

/** How much the element register can place. */
export interface CoverageTally {
  readonly notifications: { readonly inForce: number; readonly placed: number };
  readonly sections: { readonly seen: number; readonly matched: number };
}

export interface DiskSpace {
  readonly host: string;
  /** Which of the platform's folders lies on it, such as `data` or `archive`. */
  readonly folder: string;
  readonly freeBytes: number;
  readonly sizeBytes: number;
}

/** What a service itself keeps count of, since its process started. */
export interface Tally {
  /** Messages or events dealt with. */
  handled: number;
  /** Messages that wait in its queue, or events up to the log's end. */
  lag: number;
  /** The age of the oldest of them, or 0 when idle. */
  lagSeconds: number;
  setAside: number;
  /** What an operator should know, such as that no element register is loaded. */
  notes: string[];
  /** What is failing while the rest of the service works, such as one destination. Health is then degraded. */
  problems?: string[];
  disks?: DiskSpace[];
  /** From validation. */
  senders?: Record<string, SenderTally>;
  /** From validation: when each CTC system's last route set came. */
  clientSystems?: Record<string, string>;
  /** From validation. */
  clientSystemFigures?: Record<string, ClientSystemFigures>;
  /** From api. */
  coverage?: CoverageTally;
  /** From ingest, by sender. */
  inputs?: Record<string, InputTally>;
  /** From routing. */
  destinations?: Record<string, DestinationTally>;
  /** From routing: from an event's time to its delivery. */
  latency?: Histogram;
}

/** Every replica publishes this each second on `kulkutie.report.<service>`, and at a roll call. */
export interface ServiceReport extends Tally {
  readonly service: ServiceName;
  readonly instance: string;
  /** `waiting` would work but cannot, for the reason in `problem`. `stopped` is a replica's last word. */
  readonly role: 'starting' | 'working' | 'waiting' | 'standby' | 'stopped';
  /** Of two replicas that both claim the lease, the one with the higher term took it later. */
  readonly term: number;
  readonly problem?: string;
  /** A fixed word for some of the `problems`, by their text. */
  readonly causes?: Readonly<Record<string, string>>;
  readonly rssBytes: number;
  readonly cpuSeconds: number;
}

/** Undefined for a message that is no report. */
export function parseServiceReport(text: string): ServiceReport | undefined {
  try {
    const report = JSON.parse(text) as ServiceReport;
    return typeof report.instance === 'string' && Array.isArray(report.notes) ? report : undefined;
  } catch {
    return undefined;
  }
}

/** The services as they are now. The log does not hold this, so there is no `asOf`. */
export interface LiveStatus {
  readonly time: string;
  readonly status: 'ok' | 'degraded';
  /** Why it is degraded. */
  readonly problems: readonly string[];
  /** The kinds of those problems. */
  readonly causes: readonly string[];
  /** What an operator should know, though the platform works. */
  readonly notes: readonly string[];
  /** The last report of each replica that is heard from. A rate is the change in `handled` between two calls. */
  readonly reports: readonly ServiceReport[];
}
