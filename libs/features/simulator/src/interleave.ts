import type { Step } from './step';

/** Steps in the order of their times, the first of them no earlier than `opens`. */
export interface Script {
  readonly opens: number;
  readonly steps: Iterator<Step>;
}

interface Cursor {
  readonly step: Step;
  readonly rest: Iterator<Step>;
}

/**
 * Plays scripts side by side. Each source gives its scripts in the order of `opens`, and is asked for
 * one only when its time comes, so memory holds the trains under way and no more.
 */
export function* interleave(...sources: readonly Iterator<Script>[]): Generator<Step> {
  // Latest first, so that the next step is at the end.
  const cursors: Cursor[] = [];
  const advance = (rest: Iterator<Step>): void => {
    const next = rest.next();
    if (next.done) return;
    const index = cursors.findLastIndex(({ step }) => step.at > next.value.at) + 1;
    cursors.splice(index, 0, { step: next.value, rest });
  };
  const waiting = sources.map((source) => ({ source, next: source.next() }));
  for (;;) {
    for (const entry of waiting) {
      while (!entry.next.done && entry.next.value.opens <= (cursors.at(-1)?.step.at ?? Infinity)) {
        advance(entry.next.value.steps);
        entry.next = entry.source.next();
      }
    }
    const cursor = cursors.pop();
    if (!cursor) return;
    yield cursor.step;
    advance(cursor.rest);
  }
}
