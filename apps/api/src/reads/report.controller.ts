import { Controller, Inject, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Report } from '@kulkutie/api-types';
import { reportAsCsv, reportAsText, reportOf } from '@kulkutie/report';
import { Read } from '../http/decorators';
import { InQuery, oneOf } from '../http/parameter-types';
import { Period } from '../http/parameters';
import { Records } from './records';

class ReportQuery extends Period {
  @InQuery(oneOf(['json', 'csv', 'text']), 'By default json.') format?: 'json' | 'csv' | 'text';
}

@ApiTags('Audit and rejections')
@Controller()
export class ReportController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/report', 'Track changes, warning times, rejections and deliveries, by default of 24 hours', Report)
  async report(
    @Query() query: ReportQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Report | string> {
    const { format = 'json' } = query;
    const report = await reportOf(await this.records.view(query), await this.records.log(), query);
    if (format === 'json') return report;
    reply.type(`text/${format === 'csv' ? 'csv' : 'plain'}; charset=utf-8`);
    return format === 'csv' ? reportAsCsv(report) : reportAsText(report);
  }
}
