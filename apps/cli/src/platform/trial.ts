import { inertJson } from '@kulkutie/audit';
import { UserError } from '@kulkutie/errors';
import { trialReportAsHtml, trialReportAsText, trialReportOf } from '@kulkutie/report';
import type { Settings } from '@kulkutie/settings';
import { withHistory } from '../audit/with-history';

/** Gives the exit status. */
export async function printTrialReport(
  settings: Settings,
  sender: string,
  { json, html }: { json?: boolean; html?: boolean },
): Promise<number> {
  const report = await withHistory(settings, undefined, (view) => trialReportOf(view, sender));
  if (!report) throw new UserError(`${sender} has not been on trial; see \`kulkutie sender trial\``);
  process.stdout.write(
    json ? `${inertJson(report)}\n` : (html ? trialReportAsHtml : trialReportAsText)(report),
  );
  return report.fit ? 0 : 1;
}
