import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Mapping } from '@kulkutie/contracts';
import { type ReceivedItem, toJsonThatFits } from '@kulkutie/decoder';
import { pause } from '@kulkutie/runtime';
import type { ValidationClient } from './validation-client';

/** Another sender's message may wait for one slice of a flood: so many route sets, or about four timetable versions. */
const SLICE = { items: 40, bytes: 512 * 1024 };
/** So that the verdicts of a slow mapping keep coming, and its replacement is heard of. */
const SLICE_MILLIS = 100;
/** A sender with a rate is taken from this often a second. */
const SLICES_A_SECOND = 10;

type Items = Iterable<ReceivedItem> | AsyncIterable<ReceivedItem>;

interface Slice {
  readonly texts: string[];
  readonly items: ReceivedItem[];
}

/** Hands one sender's items to validation: in order, one slice at a time, and no faster than its rate. */
export class Intake {
  private freeAt = 0;

  constructor(
    readonly sender: string,
    private readonly validation: Pick<ValidationClient, 'judge' | 'isPaused' | 'mappingsOf'>,
    /** Messages a second. */
    private readonly rateOf: () => number | undefined,
    private readonly onJudged: (items: readonly ReceivedItem[]) => void,
    readonly signal: AbortSignal,
  ) {}

  get mappings(): readonly Mapping[] {
    return this.validation.mappingsOf(this.sender);
  }

  /** Yields the last item of each slice that has its verdicts. Returns early at a pause or a new mapping. */
  async *pass(items: Items): AsyncGenerator<ReceivedItem> {
    const slices = this.slicesOf(items);
    for (let slice = (await slices.next()).value; slice;) {
      const { texts, items: judged } = slice;
      await this.keepRate(texts.length);
      // The next slice is decoded while validation has this one.
      const [isJudged, next] = await Promise.all([
        this.validation.judge(this.sender, texts, this.signal),
        nextTurn().then(async () => (await slices.next()).value),
      ]);
      if (!isJudged) return;
      this.onJudged(judged);
      yield judged.at(-1) as ReceivedItem;
      slice = next;
    }
  }

  async whilePaused(): Promise<void> {
    while (this.validation.isPaused(this.sender) && !this.signal.aborted) await pause(100, this.signal);
    this.signal.throwIfAborted();
  }

  private async *slicesOf(items: Items): AsyncGenerator<Slice, undefined> {
    let slice: Slice | undefined;
    let [bytes, most, begunAt] = [0, 0, performance.now()];
    for await (const item of items) {
      const text = toJsonThatFits(item);
      const size = Buffer.byteLength(text);
      if (
        slice &&
        (bytes + size > SLICE.bytes ||
          slice.texts.length >= most ||
          performance.now() - begunAt > SLICE_MILLIS)
      ) {
        yield slice;
        [slice, begunAt] = [undefined, performance.now()];
      }
      if (!slice) [bytes, most] = [0, Math.min(SLICE.items, (this.rateOf() ?? Infinity) / SLICES_A_SECOND)];
      slice ??= { texts: [], items: [] };
      slice.texts.push(text);
      // A shape that outlives the request is costly to collect.
      slice.items.push({ ...item, shape: undefined });
      bytes += size;
    }
    if (slice) yield slice;
  }

  private async keepRate(count: number): Promise<void> {
    const rate = this.rateOf();
    if (rate === undefined) return;
    const now = performance.now();
    const from = Math.max(this.freeAt, now);
    this.freeAt = from + (count * 1000) / rate;
    if (from > now) await pause(from - now, this.signal);
  }
}
