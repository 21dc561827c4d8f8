import { JetStreamApiCodes, JetStreamApiError, type JetStreamManager, StorageType } from '@nats-io/jetstream';
import { type KV, Kvm } from '@nats-io/kv';
import { buckets } from '@kulkutie/contracts';
import type { Settings } from '@kulkutie/settings';
import { unlessNoStream } from './streams';

/** Another replica has changed the entry since this one read it. */
export class EntryChanged extends Error {}

/** Whether a write named a last sequence that was no longer so. A cluster says 10164 while the winner is on its way. */
export function isLostRace(error: unknown): boolean {
  return error instanceof JetStreamApiError && [10071, 10164].includes(error.code);
}

/** A service's entry in the bucket `leases`. */
export interface LeaseEntry {
  readonly holder?: string;
  /** Of miku and conflicts: how far in the log the last holder had come. */
  readonly position?: string;
}

/** For those who only look. It creates nothing. */
export async function leaseOf(jsm: JetStreamManager, service: string): Promise<LeaseEntry | undefined> {
  const bucket = await new Kvm(jsm.jetstream()).open(buckets.leases);
  return new KvEntry<LeaseEntry>(bucket, service).get().catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
      return undefined;
    throw error;
  });
}

/** Creates the bucket if it is missing. Leases are in memory, so that a full disk cannot keep them from anyone. */
export async function openBucket(
  jsm: JetStreamManager,
  { replicas }: Settings,
  name: keyof typeof buckets,
): Promise<KV> {
  const storage = name === 'leases' ? StorageType.Memory : StorageType.File;
  // A direct read may be answered by a node that is behind.
  const bucket = await new Kvm(jsm.jetstream()).create(buckets[name], {
    replicas,
    storage,
    allow_direct: false,
  });
  const { config } = (await bucket.status()).streamInfo;
  if (config.num_replicas !== replicas) await jsm.streams.update(config.name, { num_replicas: replicas });
  return bucket;
}

/** One JSON value in a bucket, which is written only over the revision that was last read or written. */
export class KvEntry<Value> {
  revision = 0;

  constructor(
    private readonly bucket: KV,
    private readonly key: string,
  ) {}

  async get(): Promise<Value | undefined> {
    const entry = await this.bucket.get(this.key);
    this.revision = entry?.revision ?? 0;
    return entry?.operation === 'PUT' ? entry.json<Value>() : undefined;
  }

  async isUnchanged(): Promise<boolean> {
    return (await this.bucket.get(this.key))?.revision === this.revision;
  }

  async set(value: Value): Promise<void> {
    try {
      this.revision = await this.bucket.put(this.key, JSON.stringify(value), { previousSeq: this.revision });
    } catch (error) {
      throw isLostRace(error) ? new EntryChanged(`another replica of ${this.key} has taken over`) : error;
    }
  }
}

/** For those who only look. It creates nothing. */
export async function loadCheckpoint<Value>(jsm: JetStreamManager, key: string): Promise<Value | undefined> {
  const bucket = await new Kvm(jsm.jetstream()).open(buckets.checkpoints);
  return new KvEntry<Value>(bucket, key).get().catch(unlessNoStream);
}
