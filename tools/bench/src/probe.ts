import { EventEmitter, once } from 'node:events';
import { DeliverPolicy, jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';

export const PATIENCE_MILLIS = 300_000;
const TRAINS = 200;
const FIRST_TRAIN = 90_000;
export const STOPS = Array.from({ length: 20 }, (_, stop) => `P${stop + 1}`);

export interface Change {
  readonly trainNumber: string;
  readonly station: string;
  readonly track: string;
  /** By `performance.now`. */
  readonly sentAt: number;
}

/** A sender with simulated trains of its own, whose every route set changes a track. */
export class Probe {
  readonly plans = Array.from({ length: TRAINS }, (_, train) =>
    buildTimetable({
      trainNumber: String(FIRST_TRAIN + train),
      departsAt: Date.now() + 600_000 + train * 5000,
      stops: ['P0', ...STOPS].map((station) => ({ station, track: '4', minutesFromPrevious: 1 })),
    }),
  );
  private sent = 0;
  /** By subject. */
  private readonly arrivals = new EventEmitter().setMaxListeners(0);

  constructor(readonly nats: NatsConnection) {}

  /** Reads the destination's stream from now on, for `arrivalOf`. */
  async watch(destination: string, kind: string): Promise<void> {
    const consumer = await jetstream(this.nats).consumers.get(jetStreams.out(destination), {
      deliver_policy: DeliverPolicy.New,
      filter_subjects: `kulkutie.out.${destination}.${kind}.>`,
    });
    await consumer.consume({
      callback: ({ subject }) => void this.arrivals.emit(subject, performance.now()),
    });
  }

  async arrivalOf(subject: string): Promise<number> {
    const [at] = await once(this.arrivals, subject, { signal: AbortSignal.timeout(PATIENCE_MILLIS) }).catch(
      () => {
        throw new Error(`nothing came to ${subject} in ${PATIENCE_MILLIS / 1000} s`);
      },
    );
    return at as number;
  }

  /** Moves the next train, and waits until MIKU's destination has the track change. */
  async change(station?: string): Promise<Change & { millis: number }> {
    const lap = Math.floor(this.sent / TRAINS);
    const place = {
      trainNumber: String(FIRST_TRAIN + (this.sent++ % TRAINS)),
      station: station ?? (STOPS[lap % STOPS.length] as string),
      track: String(5 + lap),
    };
    const route = JSON.stringify(buildRouteSet({ ...place, at: Date.now() }));
    const sentAt = performance.now();
    const [at] = await Promise.all([
      this.arrivalOf(subjects.out('miku', 'trackchange', place.station, place.trainNumber)),
      this.send(route),
    ]);
    return { ...place, sentAt, millis: at - sentAt };
  }

  async send(route: string): Promise<void> {
    await jetstream(this.nats, { timeout: PATIENCE_MILLIS }).publish(subjects.in('routeset', 'probe'), route);
  }
}
