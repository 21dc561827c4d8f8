import type { JetStreamManager } from '@nats-io/jetstream';
import { type KV, Kvm } from '@nats-io/kv';
import { ACCESS_STREAM, buckets, jetStreams, STUB } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import type { EventLog, SealedEvent } from '@kulkutie/event-log';
import { ImportMark, LogMark, remember, type Settings } from '@kulkutie/settings';
import { loadCheckpoint, openBucket } from './key-value';
import { eventRefIn } from './outgoing';
import { unlessNoStream } from './streams';

/** The log is not the one that this platform has been working with, or not all of it. */
export class WrongLog extends UserError {}

/** Names an event in any copy of the log, in any store. */
type Ref = Pick<SealedEvent, 'stream' | 'revision' | 'id'>;

const NEWEST = 'log.newest';
/** The time in NATS up to which deliveries have been given up as lost. */
const WRITTEN_OFF = 'log.written-off';

/** Milliseconds since 1970, or 0 if no loss has been accepted. */
export async function writtenOffAt(jsm: JetStreamManager): Promise<number> {
  return (await loadCheckpoint<number>(jsm, WRITTEN_OFF)) ?? 0;
}

/** When NATS last took note of the log's newest event, which validation has it do every few seconds. */
export async function logNotedAt(jsm: JetStreamManager): Promise<number | undefined> {
  const bucket = await new Kvm(jsm.jetstream()).open(buckets.checkpoints);
  return (await bucket.get(NEWEST).catch(unlessNoStream))?.created.getTime();
}

/**
 * On another log, or an older copy, the services would work on, and never correct what the screens show.
 * NATS knows better: it has the last event of each destination, and a note of the newest one that was logged.
 */
export class OwnLog {
  private noted: string | undefined;

  private constructor(
    private readonly jsm: JetStreamManager,
    private readonly bucket: KV,
    private readonly log: EventLog,
    private readonly settings: Settings,
  ) {}

  static async open(jsm: JetStreamManager, settings: Settings, log: EventLog): Promise<OwnLog> {
    return new OwnLog(jsm, await openBucket(jsm, settings, 'checkpoints'), log, settings);
  }

  /** The check at a start. With `--accept-lost-history` it makes this log the platform's own, and says what was lost. */
  async admit(warn: (loss: string) => void): Promise<void> {
    const unfinished = new ImportMark(this.settings).refusal;
    if (unfinished) throw new WrongLog(unfinished);
    await this.refuseLoss(warn);
    remember(this.settings);
    if (!this.settings.acceptLostHistory) return;
    for (const name of ['seal', 'newest', 'erased'] as const) new LogMark(this.settings, name).set(undefined);
  }

  /** A restored log comes to a folder that remembers nothing, but it has its own record of who had access. */
  async refuseOpen(): Promise<void> {
    if (this.settings.access !== undefined || this.settings.open) return;
    if ((await this.log.read(ACCESS_STREAM, { limit: 1 })).length === 0) return;
    throw new WrongLog(
      'this event log has been under access control; give --access FILE, or --open to let anyone on this machine send and read',
    );
  }

  private async refuseLoss(warn: (loss: string) => void): Promise<void> {
    const missing = await this.missingDeliveries();
    const newest = await this.missingNewest();
    const loss = missing[0]?.what ?? newest;
    if (loss === undefined) return;
    if (!this.settings.acceptLostHistory) throw refusal(loss);
    if (missing.length > 0) await this.bucket.put(WRITTEN_OFF, `${Math.max(...missing.map(({ at }) => at))}`);
    await this.note(await this.log.last());
    warn(`going on with an event log that lacks ${loss}, as --accept-lost-history allows`);
  }

  /** The cheap check, for a process that runs. */
  async confirm(): Promise<void> {
    const loss = await this.missingNewest();
    if (loss !== undefined) throw refusal(loss);
  }

  /** Call it only after a check has passed. */
  async note(newest: Ref | undefined): Promise<void> {
    if (newest?.id === this.noted) return;
    if (!newest) return this.bucket.delete(NEWEST);
    const { stream, revision, id } = newest;
    await this.bucket.put(NEWEST, JSON.stringify({ stream, revision, id }));
    new LogMark<Ref>(this.settings, 'newest').set({ stream, revision, id });
  }

  private async missingNewest(): Promise<string | undefined> {
    const newest = await this.valueOf<Ref>(NEWEST);
    this.noted = newest?.id;
    if (!newest || (await this.holds(newest))) return undefined;
    return `the event ${newest.id}, which this platform has logged`;
  }

  private async missingDeliveries(): Promise<{ what: string; at: number }[]> {
    const writtenOff = await writtenOffAt(this.jsm);
    const missing = [];
    for await (const { config, state } of this.jsm.streams.list()) {
      if (!config.name.startsWith(jetStreams.out('')) || state.messages === 0) continue;
      const message = await this.jsm.streams.getMessage(config.name, { seq: state.last_seq });
      const place = eventRefIn(message?.header);
      if (!message || !place || message.time.getTime() <= writtenOff) continue;
      const { id } = message.json<{ id: string }>();
      if (await this.holds({ ...place, id })) continue;
      const to = config.name.slice(jetStreams.out('').length);
      const what = `the event ${id}, which was delivered to ${to} at ${message.time.toISOString()}`;
      missing.push({ what, at: message.time.getTime() });
    }
    return missing;
  }

  private async holds({ stream, revision, id }: Ref): Promise<boolean> {
    try {
      const [event] = await this.log.read(stream, { from: revision, limit: 1 });
      return event?.id === id || (event?.type === STUB && event.revision > revision);
    } catch {
      // One damaged stream must not stop the others. A log that is away fails here too.
      await this.log.last();
      return true;
    }
  }

  private async valueOf<Value>(key: string): Promise<Value | undefined> {
    const entry = await this.bucket.get(key);
    return entry?.operation === 'PUT' ? entry.json<Value>() : undefined;
  }
}

function refusal(loss: string): WrongLog {
  return new WrongLog(
    `the event log lacks ${loss}: it is another log, an older copy, or was deleted. ` +
      'Check --data and --log-url. If the newer events are gone for good, start once with --accept-lost-history',
  );
}
