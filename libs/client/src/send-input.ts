import { CATALOG, type InputKind, isInputKind } from '@kulkutie/kinds';
import type { Verdict } from '@kulkutie/contracts';
import { type Input, splitInput } from '@kulkutie/formats';
import type { Sender } from './sender';

const PAYLOADS_IN_FLIGHT = 4;

/** What became of one stretch of an input. */
export interface Part {
  /** Each `index` counts from the start of the whole input. */
  readonly results: (Verdict & { readonly index: number })[];
  /** Messages that are safely queued, but whose verdicts were not heard. */
  readonly unanswered: number;
}

interface InFlight {
  readonly count: number;
  outcome(
    signal: AbortSignal,
  ): Promise<{ results: (Verdict & { index: number; count?: number })[]; complete: boolean }>;
}

/**
 * Sends an input of any size in order, cut into payloads between its messages, and gives the verdicts in order.
 * A message too large for NATS is rejected here, with an empty `id`, and the others go on.
 * Once `signal` aborts or the verdicts stop coming, the rest is queued without waiting for any.
 */
export async function* sendInput(
  sender: Sender,
  kind: InputKind,
  input: Input,
  { signal }: { readonly signal?: AbortSignal } = {},
): AsyncGenerator<Part> {
  // A kind that only a newer platform knows is cut as JSON, and judged there.
  const formats = isInputKind(kind) ? CATALOG[kind].formats : [];
  const impatient = AbortSignal.abort();
  const inFlight: InFlight[] = [];
  let patience = signal ?? new AbortController().signal;
  let offset = 0;

  async function* settle(keep: number): AsyncGenerator<Part> {
    for (let oldest; inFlight.length > keep && (oldest = inFlight.shift());) {
      const { results, complete } = await oldest.outcome(patience);
      if (!complete && results.length === 0) patience = impatient;
      const [first, count] = [offset, results[0]?.count ?? oldest.count];
      offset += count;
      yield {
        results: results.map(({ status, id, warnings, errors, index }) => ({
          status,
          id,
          warnings,
          errors,
          index: first + index,
        })),
        unanswered: count - results.length,
      };
    }
  }

  try {
    try {
      for await (const piece of splitInput(formats, input)) {
        if (piece.fault) {
          const refusal = {
            status: 'rejected' as const,
            id: '',
            warnings: [],
            errors: [piece.fault],
            index: 0,
          };
          inFlight.push({ count: 1, outcome: () => Promise.resolve({ results: [refusal], complete: true }) });
        } else {
          inFlight.push({ count: piece.count, outcome: (await sender.submit(kind, piece.payload)).outcome });
        }
        yield* settle(!piece.fault && piece.lull ? 0 : PAYLOADS_IN_FLIGHT - 1);
      }
    } catch (error) {
      // The caller learns what did get through before it learns why the rest did not.
      yield* settle(0);
      throw error;
    }
    yield* settle(0);
  } finally {
    await Promise.all(inFlight.map(({ outcome }) => outcome(impatient)));
  }
}
