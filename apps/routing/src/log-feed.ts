import { keepDurableConsumers } from '@kulkutie/access';
import type { StoredEvent } from '@kulkutie/event-log';
import { type Feed, WriteBehind } from '@kulkutie/runtime';
import { Dispatcher } from './dispatcher';
import { serveRuleChanges } from './rules-desk';

const RECORD_MILLIS = 1000;

/** Follows the log from where the destinations stand, and records what was delivered as it goes. */
export const logFeed: Feed<StoredEvent> = async (shift, handle) => {
  const log = await shift.context.log();
  const dispatcher = await shift.state(Dispatcher.open);
  const records = new WriteBehind(RECORD_MILLIS, () => dispatcher.record());
  serveRuleChanges(shift);
  void keepDurableConsumers(shift.context, shift.signal, (problem) => shift.context.logger.error(problem));
  shift.working();
  try {
    for await (const events of log.follow(
      dispatcher.start,
      AbortSignal.any([shift.signal, records.failed]),
    )) {
      await handle(events);
      if (dispatcher.hasUnrecorded) records.schedule();
    }
  } finally {
    await records.flush();
  }
};
