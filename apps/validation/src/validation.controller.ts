import { Controller, Inject } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { type PauseRequest, type Pauses, subjects, type Trial, type TrialRequest } from '@kulkutie/contracts';
import { type ReceivedItem, withShape } from '@kulkutie/decoder';
import { Health, WorkLoop } from '@kulkutie/runtime';
import { Trials, Validator } from '@kulkutie/validator';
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
    @Inject(Trials) private readonly trials: Trials,
    @Inject(Health) private readonly health: Health,
  ) {
    this.noteTrials();
  }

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

  @MessagePattern(subjects.trial)
  trial(@Payload() request: TrialRequest): Promise<readonly Trial[]> {
    return this.requests.inTurn(() => this.trials.set(request).finally(() => this.noteTrials()));
  }

  private noteTrials(): void {
    this.health.tally.notes = this.trials.trials
      .filter(({ until }) => !until)
      .map(
        ({ sender }) =>
          `${sender} is on trial, so its messages move nothing; \`kulkutie sender live ${sender}\` ends that`,
      );
    this.health.report();
  }
}
