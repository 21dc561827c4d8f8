import { createHash, hash } from 'node:crypto';
import { SHA256 } from '@stablelib/sha256';
import { isFirstRules, type SealedEvent } from '@kulkutie/event-log';

/** Vouches for the first `events` events of a log and their order. It holds no position, so it is the same in any store. */
export interface Seal {
  readonly events: number;
  readonly digest: string;
}

export function sealText({ events, digest }: Seal): string {
  return `seal1-${events}-${digest}`;
}

/** The last seal anywhere in the text, so that the saved output of a command will do. */
export function findSeal(text: string): Seal | undefined {
  const [, events, digest] = [...text.matchAll(/\bseal1-(\d{1,15})-([0-9a-f]{64})\b/gi)].at(-1) ?? [];
  return digest ? { events: Number(events), digest: digest.toLowerCase() } : undefined;
}

/** Sums up the times of recording in an export, which neither the hashes nor the seal cover. */
export class TimesDigest {
  private readonly sha = createHash('sha256');

  add({ recordedAt }: SealedEvent): void {
    if (recordedAt !== undefined) this.sha.update(`${recordedAt}\n`);
  }

  hex(): string {
    return this.sha.copy().digest('hex');
  }
}

/** All that is needed to go on from a seal without its events. It is plain JSON. */
export interface SealerState {
  readonly events: number;
  readonly firstRules?: string;
  /** The eight words of SHA-256's state. A hash in hex is just one block, so no bytes are left over. */
  readonly order: readonly number[];
}

export class Sealer {
  events = 0;
  firstRulesHash: string | undefined;
  /** The sum of an `OrderDigest`. Node's own SHA-256 cannot give its state. */
  private readonly order = new SHA256();

  constructor(from?: SealerState) {
    if (!from) return;
    [this.events, this.firstRulesHash] = [from.events, from.firstRules];
    const bytesHashed = this.order.blockSize * (from.events - (from.firstRules ? 1 : 0));
    const state = Int32Array.from(from.order);
    this.order.restoreState({ state, bytesHashed, buffer: undefined, bufferLength: 0 });
  }

  add(event: SealedEvent): void {
    this.events++;
    if (isFirstRules(event)) this.firstRulesHash = event.hash;
    else this.order.update(Buffer.from(event.hash));
  }

  get state(): SealerState {
    return { events: this.events, firstRules: this.firstRulesHash, order: [...this.order.saveState().state] };
  }

  get seal(): Seal {
    const order = Buffer.from(new SHA256().restoreState(this.order.saveState()).digest()).toString('hex');
    return { events: this.events, digest: hash('sha256', `${this.firstRulesHash ?? ''}\n${order}`) };
  }
}
