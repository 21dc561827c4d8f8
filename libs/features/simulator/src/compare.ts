import type { Mark } from './marks';

export interface Discrepancy {
  readonly problem: 'lost' | 'doubled' | 'out of order' | 'unexpected';
  readonly label: string;
}

/** Every way in which the received events differ from the expected ones, whose labels are all different. */
export function compare(expected: Iterable<Mark>, received: Iterable<Pick<Mark, 'label'>>): Discrepancy[] {
  const awaited = new Map<string, { lane: string; place: number; seen: boolean }>();
  for (const { label, lane } of expected) {
    if (awaited.has(label)) throw new Error(`two expected events have the label "${label}"`);
    awaited.set(label, { lane, place: awaited.size, seen: false });
  }
  const found: Discrepancy[] = [];
  const reached = new Map<string, number>();
  for (const { label } of received) {
    const event = awaited.get(label);
    if (!event) found.push({ problem: 'unexpected', label });
    else if (event.seen) found.push({ problem: 'doubled', label });
    else {
      event.seen = true;
      if (event.place < (reached.get(event.lane) ?? 0)) found.push({ problem: 'out of order', label });
      reached.set(event.lane, event.place);
    }
  }
  for (const [label, { seen }] of awaited) if (!seen) found.push({ problem: 'lost', label });
  return found;
}

export interface Miscount {
  /** Made though not due, with a wrong field, or in the wrong order. */
  readonly wrong: number;
  readonly missed: number;
  readonly repeated: number;
}

/** The discrepancies that passengers would suffer from. One with a wrong field is both wrong and missed. */
export function countAnnouncements(found: readonly Discrepancy[]): Miscount {
  const count = (...problems: Discrepancy['problem'][]): number =>
    found.filter(({ problem, label }) => label.startsWith('trackchange ') && problems.includes(problem))
      .length;
  return { wrong: count('unexpected', 'out of order'), missed: count('lost'), repeated: count('doubled') };
}
