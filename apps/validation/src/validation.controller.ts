import { Controller, Inject } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import {
  type MappingAnswer,
  type MappingRequest,
  type PauseRequest,
  type Pauses,
  subjects,
  type Trial,
  type TrialRequest,
} from '@kulkutie/contracts';
import { type ReceivedItem, type ValidationAnswer, withShape } from '@kulkutie/decoder';
import { Health, WorkLoop } from '@kulkutie/runtime';
import { Mappings, Trials, Validator } from '@kulkutie/validator';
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
    @Inject(Mappings) private readonly mappings: Mappings,
    @Inject(Health) private readonly health: Health,
  ) {
    this.noteTrials();
  }

  /** The items are one sender's. Ingest maps them, and learns of a new mapping here, so that one holds at once. */
  @MessagePattern(subjects.validate)
  validate(@Payload() items: ReceivedItem[]): Promise<ValidationAnswer> {
    return this.requests.inTurn(async () => {
      const mappings = this.mappings.dueFor(items);
      if (items[0] && !mappings && !this.book.isPaused(items[0].sender))
        await this.verdicts.tell(await this.validator.validate(items.map(withShape)));
      return { pauses: this.book.pauses, mappings };
    });
  }

  @MessagePattern(subjects.mapping)
  mapping(@Payload() request: MappingRequest): Promise<MappingAnswer> {
    return this.requests.inTurn(() => {
      const pause = this.book.pauses.find(({ sender }) => sender === request.sender);
      return this.mappings.set(request, this.validator.judgedUpTo(request.sender, pause?.since));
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
