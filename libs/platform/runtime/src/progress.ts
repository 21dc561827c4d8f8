import type { NatsConnection } from '@nats-io/transport-node';
import type { ServiceName } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import type { ServiceContext } from './service-context';

/** How far a service on a track change's way has come. Ingest admits a flood no faster than these move. */
export interface Progress {
  readonly service: ServiceName;
  /** From validation: the last group of the decoded queue that it has logged. */
  readonly sequence?: number;
  /** The last event handled. From validation: the log's end, if it has added much. */
  readonly position?: Position;
}

export const progressSubject = (service: ServiceName | '*'): string => `kulkutie.control.progress.${service}`;

export function announceProgress({ nats, name }: ServiceContext, progress: Omit<Progress, 'service'>): void {
  nats.publish(progressSubject(name), JSON.stringify({ service: name, ...progress }));
}

/** A message that is lost costs time and nothing else. */
export function hearProgress(
  nats: NatsConnection,
  signal: AbortSignal,
  hear: (progress: Progress) => void,
): void {
  const subscription = nats.subscribe(progressSubject('*'), {
    callback(_, message) {
      try {
        hear(message.json<Progress>());
      } catch {
        // A stranger's message. An error thrown here would close the connection.
      }
    },
  });
  signal.addEventListener('abort', () => subscription.unsubscribe());
}
