import { hasExited } from '@kulkutie/settings';
import { EntryChanged, KvEntry, type LeaseEntry, openBucket } from '@kulkutie/nats';
import { pause } from './retrying';
import type { Service } from './service';

export const RENEW_MILLIS = 2000;
const POLL_MILLIS = 500;
/** Counted in polls, not in time, so that no two clocks need agree and a replica that was itself frozen blames nobody. */
const POLLS_TO_EXPIRY = 10;

/**
 * The right to work, which one replica of a service has at a time. Two may work for a moment,
 * as when a frozen one wakes. That is safe, as every write states what it expects to follow.
 */
export class Lease {
  private position: string | undefined;

  private constructor(
    private readonly entry: KvEntry<LeaseEntry>,
    private readonly instance: string,
  ) {}

  /** Stands by until the lease is free or has expired. Undefined if the signal ends the wait. */
  static async acquire({ jsm, settings, health }: Service, signal: AbortSignal): Promise<Lease | undefined> {
    const { name, instance } = health;
    const entry = new KvEntry<LeaseEntry>(await openBucket(jsm, settings, 'leases'), name);
    const lease = new Lease(entry, instance);
    for (let unchanged = 0; !signal.aborted; await pause(POLL_MILLIS, signal)) {
      const seen = entry.revision;
      const { holder = instance, position } = (await entry.get()) ?? {};
      unchanged = entry.revision === seen ? unchanged + 1 : 0;
      // Only a new process trusts process IDs. Containers that share a host name would take the lease by turns.
      const [host, pid] = holder.split(':');
      const isVacant = holder === instance || (health.role === 'starting' && hasExited(host, Number(pid)));
      if ((isVacant || unchanged >= POLLS_TO_EXPIRY) && (await lease.renew(position))) {
        health.term = entry.revision;
        return lease;
      }
      health.setRole('standby');
    }
    return undefined;
  }

  /** False if another replica has taken it. */
  async renew(position = this.position): Promise<boolean> {
    this.position = position;
    try {
      await this.entry.set({ holder: this.instance, position });
      return true;
    } catch (error) {
      if (error instanceof EntryChanged) return false;
      throw error;
    }
  }

  /** Whether it is still this replica's, without renewing it. */
  isHeld(): Promise<boolean> {
    return this.entry.isUnchanged();
  }

  /** A lease that cannot be given back expires. */
  release(position = this.position): Promise<void> {
    return this.entry.set({ position }).catch(() => undefined);
  }
}
