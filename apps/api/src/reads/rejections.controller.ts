import { Controller, Inject, Query } from '@nestjs/common';
import { ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { type LoggedRejection, refs, RejectionGroup } from '@kulkutie/api-types';
import { latestRejections, rejectionGroups } from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import { Optional, Text } from '../http/parameter-forms';
import { Page, Period } from '../http/parameters';
import { type LinkNext, Next, pageOf } from './paging';
import { Records } from './records';

class Cause {
  @Optional("The sender's name.") @Text() sender?: string;
  @Optional("A fault's code, such as ERR1.") @Text() code?: string;
  @ApiPropertyOptional({ description: "A fault's field, with any index. Empty means the whole message." })
  @IsOptional()
  @Text()
  field?: string;
}

@ApiTags('Audit and rejections')
@Controller()
export class RejectionsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/rejections', 'Rejected messages, newest first', refs('Rejection'))
  async list(@Query() cause: Cause, @Query() page: Page, @Next() link: LinkNext): Promise<LoggedRejection[]> {
    const [view, code] = [await this.records.view(page), cause.code?.toUpperCase()];
    return pageOf(view, page, link, (paging) => latestRejections(view, { ...paging, ...cause, code }));
  }

  @Read('/rejections/groups', 'By sender and cause, by default for 7 days up to the latest', [RejectionGroup])
  async groups(@Query() cause: Cause, @Query() period: Period): Promise<RejectionGroup[]> {
    const view = await this.records.view(period);
    return rejectionGroups(view, { ...period, ...cause, code: cause.code?.toUpperCase() });
  }
}
