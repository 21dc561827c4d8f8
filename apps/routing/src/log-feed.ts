import { keepDurableConsumers } from '@kulkutie/access';
import { WriteBehind } from '@kulkutie/event-log';
import type { Feed, ServiceContext, Term } from '@kulkutie/runtime';
import type { Dispatcher } from './dispatcher';
import { serveRuleChanges } from './rules-desk';

const RECORD_MILLIS = 1000;

/** Follows the log from where the destinations stand, and records what was delivered as it goes. */
export const logFeed = (context: ServiceContext, term: Term, dispatcher: Dispatcher): Feed => ({
  async run(dispatch) {
    const log = await context.log();
    const records = new WriteBehind(RECORD_MILLIS, () => dispatcher.record());
    serveRuleChanges(context, term.signal);
    void keepDurableConsumers(context, term.signal, (problem) => context.logger.error(problem));
    term.working();
    try {
      for await (const events of log.follow(
        dispatcher.start,
        AbortSignal.any([term.signal, records.failed]),
      )) {
        await dispatch(events, ({ type }) => type);
        if (dispatcher.hasUnrecorded) records.schedule();
      }
    } finally {
      await records.flush();
    }
  },
});
