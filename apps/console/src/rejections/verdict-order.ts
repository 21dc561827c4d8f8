import type { CheckResult } from '@kulkutie/api-types';

const hitsOf = ({ impact }: CheckResult): number => (impact ? impact.routes.length + impact.calls.length : 0);

/** The first of each sort of verdict, and then the rest, so that a hundred alike hide none. The gravest lead. */
export function byInterest(results: readonly CheckResult[]): { result: CheckResult; number: number }[] {
  const sorts = new Set<string>();
  const ranked = results.map((result, nth) => {
    const { status, errors, warnings } = result;
    const sort = JSON.stringify([
      status,
      hitsOf(result),
      ...[...errors, ...warnings].map(({ code }) => code),
    ]);
    const gravity = [errors.length, hitsOf(result), warnings.length, 1].findIndex((count) => count > 0);
    const rank = gravity + (sorts.has(sort) ? 4 : 0);
    sorts.add(sort);
    return { result, number: nth + 1, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank);
}
