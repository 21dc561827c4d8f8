import { Controller, Inject } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { type PauseRequest, type Pauses, subjects } from '@kulkutie/contracts';
import { type ReceivedItem, withShape } from '@kulkutie/decoder';
import { WorkLoop } from '@kulkutie/runtime';
import { Validator } from '@kulkutie/validator';
import { PauseBook } from './pause-book';
import type { Requests } from './requests';
import { Verdicts } from './verdicts';

@Controller()
export class ValidationController {
  constructor(
    @Inject(WorkLoop) private readonly requests: Requests,
    @Inject(PauseBook) private readonly book: PauseBook,
    @Inject(Validator) private readonly validator: Validator,
    @Inject(Verdicts) private readonly verdicts: Verdicts,
  ) {}

  /** The items are one sender's. Unless the answer lists it as paused, their verdicts are in the log. */
  @MessagePattern(subjects.validate)
  validate(@Payload() items: ReceivedItem[]): Promise<Pauses> {
    return this.requests.inTurn(async () => {
      if (items[0] && !this.book.isPaused(items[0].sender))
        await this.verdicts.tell(await this.validator.validate(items.map(withShape)));
      return this.book.pauses;
    });
  }

  @MessagePattern(subjects.pause)
  pause(@Payload() request: PauseRequest): Promise<Pauses> {
    return this.requests.inTurn(() => this.book.set(request));
  }
}
