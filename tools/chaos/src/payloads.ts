import type { Step } from '@kulkutie/simulator';

export const MOST_IN_A_PAYLOAD = 40;
/** How far a message may be moved ahead. */
const WINDOW = 150;

export interface Payload extends Pick<Step, 'sender' | 'kind'> {
  readonly format: string;
  readonly steps: Step[];
  readonly texts: string[];
}

/** Timetable versions that only move estimates cost the most and decide nothing, so one in five is kept. */
export function* withFewerEstimates(steps: Iterable<Step>): Generator<Step> {
  let seen = 0;
  for (const step of steps) if (step.kind !== 'timetable' || !step.incidental || seen++ % 5 === 0) yield step;
}

/**
 * Gathers messages into payloads, so that faults also split those, and a long campaign ends in reasonable time.
 * A route set or a timetable may pass those of other trains, and nothing else.
 */
export function* payloadsOf(steps: Iterable<Step>): Generator<Payload> {
  const open: Payload[] = [];
  const lastOfTrain = new Map<string, number>();
  let [held, lastOfOthers] = [0, 0];
  for (const step of steps) {
    const { kind, verdict, train } = step;
    const text = step.payload();
    // Only one sender's order is kept, so all that depends on order goes under one name.
    // A faulty route set depends on nothing, and keeps its own sender, so that faults also meet senders' turns.
    const sender = verdict === 'rejected' && kind === 'routeset' ? step.sender : 'sim-railway';
    const format = text.charAt(0);
    const earliest = train ? Math.max(lastOfOthers, lastOfTrain.get(train) ?? 0) : open.length - 1;
    const fits = (one: Payload, index: number): boolean =>
      index >= earliest &&
      verdict !== 'rejected' &&
      one.steps[0]?.verdict !== 'rejected' &&
      one.kind === kind &&
      one.format === format &&
      one.steps.length < MOST_IN_A_PAYLOAD;
    let place = open.findIndex(fits);
    if (place < 0) place = open.push({ sender, kind, format, steps: [], texts: [] }) - 1;
    open[place]?.steps.push(step);
    open[place]?.texts.push(text);
    if (train) lastOfTrain.set(train, place);
    else lastOfOthers = place;
    if (++held < WINDOW) continue;
    yield* open.splice(0);
    lastOfTrain.clear();
    [held, lastOfOthers] = [0, 0];
  }
  yield* open;
}
