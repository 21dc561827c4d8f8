import { Controller, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Report } from '@kulkutie/api-types';
import { reportAsCsv, reportAsText, reportOf } from '@kulkutie/report';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { ref } from '../openapi/schema-forms';
import { Records } from './records';

@Controller()
export class ReportController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read(
    '/report',
    'Track changes, warning times, rejection rates and delivery times of a period, by default the last 24 hours',
    ref('Report'),
    ['from', 'to', 'format'],
  )
  async report(
    @Asked() question: Question,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Report | string> {
    const { format = 'json' } = question;
    if (format === 'html') throw new Refusal(400, 'format is "html"; a report is json, csv or text');
    const report = await reportOf(await this.records.view(question), await this.records.log(), question);
    if (format === 'json') return report;
    reply.type(`text/${format === 'csv' ? 'csv' : 'plain'}; charset=utf-8`);
    return format === 'csv' ? reportAsCsv(report) : reportAsText(report);
  }
}
