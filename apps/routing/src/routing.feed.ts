import { Inject, Injectable } from '@nestjs/common';
import { keepDurableConsumers } from '@kulkutie/access';
import { type EventLog, LogProcessor } from '@kulkutie/event-log';
import {
  announceProgress,
  type Dispatch,
  EVENT_LOG,
  type Feed,
  ServiceContext,
  setAside,
  Term,
} from '@kulkutie/runtime';
import { followAccessChanges } from './access-changes';
import { Dispatcher } from './dispatcher';
import { serveRuleChanges } from './rule-changes';

/** Follows the log from routing's last delivery record, which is its checkpoint. */
@Injectable()
export class RoutingFeed implements Feed {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
  ) {}

  async run(dispatch: Dispatch): Promise<void> {
    const { context, term, dispatcher } = this;
    const start = await term.track(dispatcher.start());
    const processor = new LogProcessor(this.log, {
      checkpoint: { load: () => start },
      setAside: (id, error) => setAside(context, id, error),
      async handle(events, guard) {
        await dispatch(events, ({ type }) => type, guard);
        announceProgress(context, { position: events.at(-1)?.position });
      },
    });
    serveRuleChanges(context, term.signal);
    void followAccessChanges(context, term.signal);
    void keepDurableConsumers(context, term.signal, (problem) => context.logger.error(problem));
    term.watchLag(() => processor.lag());
    term.working();
    await processor.run(term.signal).catch((error: unknown) => term.end(error));
    await dispatcher.finish();
  }
}
