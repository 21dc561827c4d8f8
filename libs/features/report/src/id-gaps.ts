/** The IDs that a counter passed over and that never came, given in order of arrival. It may wrap or restart. */
export function gapsIn(ids: readonly number[]): { first: number; last: number }[] {
  /** From each ID, the highest that came right after it. */
  const jumps = new Map<number, number>();
  for (const [index, id] of ids.entries()) jumps.set(id, Math.max(jumps.get(id) ?? 0, ids[index + 1] ?? 0));
  const sorted = [...jumps.keys()].sort((a, b) => a - b);
  let reach = 0;
  return sorted.flatMap((id, index) => {
    const next = sorted[index + 1] ?? id;
    reach = Math.max(reach, jumps.get(id) ?? 0);
    return next > id + 1 && reach >= next ? { first: id + 1, last: next - 1 } : [];
  });
}
