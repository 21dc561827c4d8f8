import { Controller, Inject } from '@nestjs/common';
import type { LoggedRejection, RejectionGroup } from '@kulkutie/api-types';
import { latestRejections, rejectionGroups } from '@kulkutie/read-models';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { listOf } from '../openapi/schema-forms';
import { PAGE, pageOf } from './paging';
import { Records } from './records';

const CAUSE = ['sender', 'code', 'field'] as const;

@Controller()
export class RejectionsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/rejections', 'Rejected messages, newest first', listOf('Rejection'), [...CAUSE, ...PAGE])
  async list(@Asked() question: Question): Promise<LoggedRejection[]> {
    const { sender, code, field } = question;
    const view = await this.records.view(question);
    return pageOf(view, question, (paging) =>
      latestRejections(view, { ...paging, sender, code: code?.toUpperCase(), field }),
    );
  }

  @Read(
    '/rejections/groups',
    'Rejections by sender and cause. By default over the 7 days up to the latest',
    listOf('RejectionGroup'),
    [...CAUSE, 'from', 'to'],
  )
  async groups(@Asked() question: Question): Promise<RejectionGroup[]> {
    return rejectionGroups(await this.records.view(question), {
      ...question,
      code: question.code?.toUpperCase(),
    });
  }
}
