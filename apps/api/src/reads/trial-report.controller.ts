import { Controller, Inject, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { TrialReport } from '@kulkutie/api-types';
import { quote } from '@kulkutie/basics';
import { PAGE_POLICY } from '@kulkutie/evidence';
import { trialReportAsHtml, trialReportOf } from '@kulkutie/report';
import { Read, Refuses } from '../http/decorators';
import { ANY_TEXT, InPath, InQuery, oneOf } from '../http/parameter-types';
import { Refusal } from '../http/problem';
import { Records } from './records';

class TrialPath {
  @InPath(ANY_TEXT) sender!: string;
}

class TrialQuery {
  @InQuery(oneOf(['json', 'html']), 'By default json. html is a page to print.') format?: 'json' | 'html';
}

@ApiTags('Audit and rejections')
@Controller()
export class TrialReportController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/senders/:sender/report', 'Whether a sender on trial is fit to go live', TrialReport)
  @Refuses(404, 'The sender has not been on trial.')
  async report(
    @Param() { sender }: TrialPath,
    @Query() { format }: TrialQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<TrialReport | string> {
    const report = await trialReportOf(await this.records.view({}), sender);
    if (!report) throw new Refusal(404, `${quote(sender)} has not been on trial`);
    if (format !== 'html') return report;
    reply.header('content-security-policy', `${PAGE_POLICY}; frame-ancestors 'none'`);
    reply.type('text/html; charset=utf-8');
    return trialReportAsHtml(report);
  }
}
