import { REJECTED } from '@kulkutie/contracts';
import { erasedEntry, isRemains, type SealedEvent } from '@kulkutie/event-log';
import { type Erasure, isInputKind, kindOfType } from '@kulkutie/kinds';

/** Events that lack something. Each is damage, unless a later erasure names it as it now is. */
export class Removals<Damage> {
  private hasNews = false;
  private readonly open = new Map<string, { damage: Damage; remains?: string; isRefuted?: true }>();
  private isPastOldFormats = false;

  get unexplained(): Damage | undefined {
    return this.open.values().next().value?.damage;
  }

  /** Give it every event. Only a message from before the log's first attachment can have had its text in its hash. */
  mayBeRemains(event: SealedEvent): boolean {
    this.isPastOldFormats ||= event.meta.includes('"attachments":{');
    const isMessage = event.type === REJECTED || isInputKind(kindOfType(event.type) ?? '');
    return !this.isPastOldFormats && isMessage && isRemains(event);
  }

  add(event: SealedEvent, damage: Damage): void {
    this.hasNews = true;
    this.open.set(event.id, { damage, remains: erasedEntry(event).remains });
  }

  /** Whether some are unexplained, and one has been added since the last call. */
  takeNews(): boolean {
    const had = this.hasNews;
    this.hasNews = false;
    return had && this.open.size > 0;
  }

  explain({ events }: Erasure): void {
    for (const { id, remains } of events) {
      const removal = this.open.get(id);
      if (!removal || removal.isRefuted) continue;
      if (removal.remains === remains) this.open.delete(id);
      else removal.isRefuted = true;
    }
  }
}
