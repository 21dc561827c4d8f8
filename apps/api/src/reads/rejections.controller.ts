import { Controller, Inject, Query } from '@nestjs/common';
import { ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { IsOptional, MaxLength } from 'class-validator';
import { type LoggedRejection, refs, RejectionGroup } from '@kulkutie/api-types';
import { latestRejections, rejectionGroups } from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import { ANY_TEXT, InQuery, MAX_TEXT } from '../http/parameter-types';
import { Page, Period } from '../http/parameters';
import { type LinkNext, Next, pageOf } from './paging';
import { Records } from './records';

class Cause {
  @InQuery(ANY_TEXT, "The sender's name.") sender?: string;
  @InQuery(ANY_TEXT, "A fault's code, such as ERR1.") code?: string;
  @ApiPropertyOptional({ type: String, description: 'With any index. Empty means the whole message.' })
  @IsOptional()
  @MaxLength(MAX_TEXT, { message: `field must be given once, in ${ANY_TEXT.expected}` })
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
