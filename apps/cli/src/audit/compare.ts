import { buffer } from 'node:stream/consumers';
import { inertJson } from '@kulkutie/audit';
import { addDays, DAY_MS, helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import { compareChanges, compareTracks, comparisonAsText, readTheirChanges } from '@kulkutie/compare';
import { UserError } from '@kulkutie/errors';
import { requirePeriod } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { sourceOf } from '../messages/sources';
import { momentOf } from '../typed-values';
import type { AuditOptions } from './audit';
import { withHistory } from './with-history';

/** Gives the exit status. */
export async function printComparison(
  settings: Settings,
  file: string | undefined,
  options: AuditOptions,
): Promise<number> {
  const source = file === undefined ? undefined : sourceOf(file);
  const theirs = source && readTheirChanges(source.name, await buffer(source.chunks()));
  const times = (theirs ?? []).map(({ time }) => Date.parse(time)).sort((a, b) => a - b);
  const [first, last] = [times[0], times.at(-1)].map((at) => (at === undefined ? at : helsinkiDay(at)));
  const to =
    momentOf('--to', options.to, 'end') ?? (last ? helsinkiDayStart(addDays(last, 1)) : Date.now() + 1);
  const from = momentOf('--from', options.from, 'start') ?? (first ? helsinkiDayStart(first) : to - DAY_MS);
  if (to < from) throw new UserError('the period ends before it starts; check --from and --to');

  const comparison = await withHistory(settings, undefined, (view, log) => {
    requirePeriod(view, { from, to }, ['runs'], [helsinkiDay(from - DAY_MS), helsinkiDay(to)]);
    return theirs ? compareChanges(view, log, { from, to }, theirs) : compareTracks(view, log, { from, to });
  });
  const outside = times.filter((at) => at < from || at >= to).length;
  if (outside > 0) console.error(`${outside} of the file's ${times.length} rows are outside the period`);
  process.stdout.write(options.json ? `${inertJson(comparison)}\n` : comparisonAsText(comparison));
  const { agreed, differing, onlyOurs, onlyTheirs } = comparison;
  return agreed.length > 0 && differing.length + onlyOurs.length + onlyTheirs.length === 0 ? 0 : 1;
}
