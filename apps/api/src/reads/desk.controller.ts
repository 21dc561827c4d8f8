import { Controller, Inject } from '@nestjs/common';
import type { Hits } from '@kulkutie/api-types';
import { hitsToAcknowledge } from '@kulkutie/read-models';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { ref } from '../openapi/schema-forms';
import { Records } from './records';

@Controller()
export class DeskController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/hits', 'The conflicts and impacts to acknowledge, and the latest acknowledgements', ref('Hits'))
  async hits(@Asked() question: Question): Promise<Hits> {
    return hitsToAcknowledge(await this.records.view(question), question.asOf ?? Date.now());
  }
}
