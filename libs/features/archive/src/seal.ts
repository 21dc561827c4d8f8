import { createHash } from 'node:crypto';
import { isFirstRules, OrderDigest, type SealedEvent } from '@kulkutie/event-log';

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

export class Sealer {
  events = 0;
  firstRulesHash: string | undefined;
  private readonly order = new OrderDigest();

  add(event: SealedEvent): void {
    this.events++;
    this.order.add(event);
    if (isFirstRules(event)) this.firstRulesHash = event.hash;
  }

  get seal(): Seal {
    const digest = createHash('sha256')
      .update(`${this.firstRulesHash ?? ''}\n${this.order.hex()}`)
      .digest('hex');
    return { events: this.events, digest };
  }
}
