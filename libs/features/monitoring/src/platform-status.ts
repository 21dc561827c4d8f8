import type {
  CoverageTally,
  ClientSystemFigures,
  InputTally,
  LiveStatus,
  SenderTally,
  ServiceName,
} from '@kulkutie/contracts';

export interface Problem {
  /** A fixed word, for alerts. */
  readonly cause: string;
  readonly text: string;
}

export interface Backlog {
  /** Messages that wait. */
  readonly lag: number;
  /** The age of the oldest of them. */
  readonly lagSeconds: number;
}

/** The lag of routing and api is not known while they are down. What waits for validation is ingest's lag. */
export interface ServiceStatus extends Partial<Backlog> {
  readonly name: ServiceName;
  /** `unknown` while NATS is down. */
  readonly state: 'working' | 'waiting' | 'starting' | 'standby' | 'down' | 'unknown';
  readonly problem?: string;
  readonly replicas: number;
  /** Counts are of the replicas that are alive, since each of them started. */
  readonly handled: number;
  readonly setAside: number;
  readonly rssBytes: number;
}

/** A durable consumer. Its lag is what it has not been sent, and what it has not acknowledged. */
export interface ConsumerStatus {
  readonly name: string;
  readonly lag: number;
  /** Messages that left the stream before they were sent to it. They count until it reads again. */
  readonly expired?: number;
  /** Its oldest unread message is in the last tenth of the retention. */
  readonly expiring?: boolean;
}

export interface DestinationStatus {
  readonly name: string;
  /** Messages in its stream. */
  readonly messages: number;
  readonly bytes: number;
  readonly lastAt?: string;
  /** That of the consumer furthest behind. */
  readonly lag: number;
  readonly consumers: readonly ConsumerStatus[];
}

/** A stream that refuses more when it is full. */
export interface QueueStatus {
  readonly name: string;
  readonly bytes: number;
  readonly maxBytes: number;
  /** Why it takes no writes. */
  readonly refusal?: string;
}

export interface SenderStatus extends Omit<SenderTally, 'lastAt'>, InputTally {
  readonly name: string;
  /** Absent if none of its input has been judged. */
  readonly lastAt?: string;
  readonly paused: boolean;
}

export interface ClientSystemStatus extends Partial<ClientSystemFigures> {
  readonly name: string;
  readonly lastAt: string;
  readonly silentSeconds: number;
}

/** What `kulkutie status --json` prints. */
export interface PlatformStatus extends LiveStatus {
  /** Absent while no api has counted it. */
  readonly coverage?: CoverageTally;
  readonly services: readonly ServiceStatus[];
  readonly destinations: readonly DestinationStatus[];
  readonly queues: readonly QueueStatus[];
  readonly senders: readonly SenderStatus[];
  readonly clientSystems: readonly ClientSystemStatus[];
}
