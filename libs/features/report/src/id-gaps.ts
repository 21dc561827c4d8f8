/** The IDs that a counter passed over and that never came, given in order of arrival. It may wrap or restart. */
export function gapsIn(ids: readonly number[]): { first: number; last: number }[] {
  const jumps = ids.flatMap((to, index) => {
    const from = ids[index - 1] ?? to;
    return to - from > 1 ? { from, to } : [];
  });
  const sorted = [...new Set(ids)].sort((a, b) => a - b);
  return sorted
    .map((id, index) => ({ first: (sorted[index - 1] ?? id) + 1, last: id - 1 }))
    .filter(({ first, last }) => first <= last && jumps.some(({ from, to }) => from < first && last < to));
}
