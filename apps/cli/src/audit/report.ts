import { inertJson } from '@kulkutie/audit';
import { reportAsCsv, reportAsText, reportOf } from '@kulkutie/report';
import type { Settings } from '@kulkutie/settings';
import { momentOf } from '../typed-values';
import type { AuditOptions } from './audit';
import { withHistory } from './with-history';

export async function printReport(settings: Settings, options: AuditOptions): Promise<void> {
  const span = { from: momentOf('--from', options.from, 'start'), to: momentOf('--to', options.to, 'end') };
  const asOf = momentOf('--as-of', options.asOf, 'end');
  const report = await withHistory(settings, asOf, (view, log) => reportOf(view, log, span));
  if (options.json) console.log(inertJson(report));
  else process.stdout.write(options.csv ? reportAsCsv(report) : reportAsText(report));
}
