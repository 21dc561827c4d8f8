import { currentAuthor } from '@kulkutie/access';
import { inertJson } from '@kulkutie/audit';
import { subjects, type Trial, type TrialRequest } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';
import { askValidation, connectNats } from '@kulkutie/nats';
import { trialReportAsHtml, trialReportAsText, trialReportOf } from '@kulkutie/report';
import type { Settings } from '@kulkutie/settings';
import { withHistory } from '../audit/with-history';
import { nameOf } from '../messages/names';

export async function changeTrial(settings: Settings, name: string, onTrial: boolean): Promise<void> {
  const sender = nameOf('the sender name', name);
  const request: TrialRequest = { sender, onTrial, by: currentAuthor() };
  const nats = await connectNats(settings, 'sender');
  const trials = await askValidation<Trial[]>(nats, subjects.trial, request)
    .catch((error: unknown) => {
      throw new UserError(
        `the change cannot be stored (${messageOf(error)}). See \`kulkutie status\`; both need the platform's key`,
      );
    })
    .finally(() => nats.close());
  const trial = trials.find((one) => one.sender === sender);
  // A mistyped name would otherwise leave the real sender on trial, unnoticed.
  if (!trial) throw new UserError(`${sender} has not been on trial`);
  console.log(
    onTrial
      ? `${sender} is on trial since ${trial.since}. Its messages move nothing until \`kulkutie sender live ${sender}\`.`
      : `${sender} is live since ${trial.until}. What it sent on trial is not passed on.`,
  );
}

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
