import type { FactProjection } from '@kulkutie/alerting';
import { messageOf } from '@kulkutie/errors';
import { pause, type ServiceContext, type Stop } from '@kulkutie/runtime';

const CATCH_UP_MILLIS = 1000;
const NO_REGISTER =
  'no element register is loaded, so conflicts cannot be found; load one with: kulkutie send elements FILE';

/** Reads the log to its end, and tells the operator what stands in the way of alerts. */
export async function catchUp(facts: FactProjection, { tally }: ServiceContext): Promise<void> {
  try {
    await facts.catchUp();
    tally.notes = facts.hasRegister ? [] : [NO_REGISTER];
  } catch (error) {
    tally.notes = [`cannot read notifications from the log: ${messageOf(error)}`];
  }
}

/** Also on standby, so that a takeover has little to read. */
export async function keepCurrent(facts: FactProjection, context: ServiceContext): Promise<Stop> {
  const stopping = new AbortController();
  const { signal } = stopping;
  context.tally.notes = ['reading notifications from the log; alerts wait until that is done'];
  const first = catchUp(facts, context);
  void first.then(async () => {
    while (await pause(CATCH_UP_MILLIS, signal).then(() => !signal.aborted)) await catchUp(facts, context);
  });
  // A short wait lets the first report say whether there is a register. A rebuild goes on behind it.
  await Promise.race([first, pause(CATCH_UP_MILLIS, signal)]);
  return () => {
    stopping.abort();
    return facts.close();
  };
}
