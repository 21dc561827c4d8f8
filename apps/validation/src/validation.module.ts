import type { JetStreamManager } from '@nats-io/jetstream';
import { Inject, Module, type OnModuleInit } from '@nestjs/common';
import { openAccess } from '@kulkutie/access';
import { jetStreams } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import { passengerListsOf } from '@kulkutie/kinds';
import { logNotedAt, payloadAt, retentionMillis } from '@kulkutie/nats';
import {
  Chores,
  EVENT_LOG,
  eventLogProvider,
  WorkLoop,
  Health,
  JSM,
  type Logger,
  LOGGER,
  SETTINGS,
  Term,
} from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Mappings, policyOf, recordSettings, Trials, UnitOfWork, Validator } from '@kulkutie/validator';
import { findLostInput } from './lost-input';
import { PauseBook } from './pause-book';
import { Requests } from './requests';
import { ValidationController } from './validation.controller';
import { Verdicts } from './verdicts';

async function openValidator(
  settings: Settings,
  logger: Logger,
  log: EventLog,
  jsm: JetStreamManager,
  { startedAt }: Term,
  trials: Trials,
): Promise<Validator> {
  const access = openAccess(settings, (problem) => logger.error(problem));
  const policy = { ...policyOf(settings, access), trialOf: trials.of.bind(trials) };
  await recordSettings(log, passengerListsOf(settings), new Date());
  return new Validator(await UnitOfWork.open(log), policy, startedAt, ({ sender, receipt, elsewhere }) =>
    payloadAt(jsm, elsewhere?.stream ?? jetStreams.in(sender), receipt),
  );
}

@Module({
  controllers: [ValidationController],
  providers: [
    eventLogProvider,
    Verdicts,
    Chores,
    { provide: WorkLoop, useClass: Requests },
    { provide: PauseBook, inject: [EVENT_LOG], useFactory: (log: EventLog) => PauseBook.open(log) },
    {
      provide: Validator,
      inject: [SETTINGS, LOGGER, EVENT_LOG, JSM, Term, Trials],
      useFactory: openValidator,
    },
    { provide: Trials, inject: [EVENT_LOG], useFactory: (log: EventLog) => Trials.open(log) },
    { provide: Mappings, inject: [EVENT_LOG], useFactory: (log: EventLog) => Mappings.open(log) },
  ],
})
export class ValidationModule implements OnModuleInit {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
  ) {}

  /** A term begins at each new connection to NATS, so that is when its store may have changed. */
  async onModuleInit(): Promise<void> {
    const since = (await logNotedAt(this.jsm)) ?? Date.now() - retentionMillis(this.settings);
    findLostInput(this.jsm, this.log, since, this.term.signal).then(
      (loss) => loss && this.health.setProblem('input-lost', loss),
      (error: unknown) => this.term.end(error),
    );
  }
}
