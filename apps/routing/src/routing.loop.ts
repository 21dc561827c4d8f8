import { Inject, Injectable } from '@nestjs/common';
import { type EventLog, lagBehind, LogProcessor, type SetAsideHandler } from '@kulkutie/event-log';
import { type Dispatch, EVENT_LOG, type WorkLoop, SET_ASIDE_HANDLER, Term } from '@kulkutie/runtime';
import { DeliveryRecorder } from './delivery-recorder';
import { Dispatcher } from './dispatcher';
import { RuleChanges } from './rule-changes';
import { RulesHistory } from './rules-history';

/** Follows the log from routing's last delivery record, which is its checkpoint. */
@Injectable()
export class RoutingLoop implements WorkLoop {
  constructor(
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(SET_ASIDE_HANDLER) private readonly setAside: SetAsideHandler,
    @Inject(RulesHistory) private readonly rules: RulesHistory,
    @Inject(RuleChanges) private readonly ruleChanges: RuleChanges,
    @Inject(DeliveryRecorder) private readonly recorder: DeliveryRecorder,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
  ) {}

  async run(dispatch: Dispatch): Promise<void> {
    const { term, log, setAside, recorder, dispatcher } = this;
    await term.track(Promise.all([this.rules.load(), recorder.load()]));
    this.ruleChanges.serve(term.signal).catch((error: unknown) => term.end(error));
    void dispatcher.start().then(() => term.working());
    term.watchLag(() => lagBehind(log, dispatcher.position || undefined));
    await new LogProcessor(log, {
      checkpoint: { load: () => recorder.through?.position },
      setAside,
      handle: (events, guard) => dispatch(events, ({ type }) => type, guard),
    })
      .run(term.signal)
      .catch((error: unknown) => term.end(error));
    await dispatcher.finish();
    await recorder.flush();
  }
}
