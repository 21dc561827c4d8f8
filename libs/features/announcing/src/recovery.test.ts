import fc from 'fast-check';
import { RevisionConflict } from '@kulkutie/event-log';
import { type TrackChange, typeOfKind } from '@kulkutie/kinds';
import { Crash, MemoryLog, type Message } from './memory-log.fixture';
import { anyMessages } from '@kulkutie/test-trains';

const SEEDED = { seed: 20250210, numRuns: 50 };
const renamed = (stationName: string): Message => ({ stationShortCode: 'PSL', stationName });
const traffic = fc
  .tuple(anyMessages, fc.nat(20), fc.nat(20))
  .map(([messages, a, b]) =>
    (messages as Message[]).toSpliced(a, 0, renamed('Pasila')).toSpliced(b, 0, renamed('Böle')),
  );

/** Each message is judged as soon as it is logged, and nothing fails. */
async function undisturbed(messages: readonly Message[]): Promise<MemoryLog> {
  const log = new MemoryLog();
  const judge = log.judge();
  for (const message of messages) await judge.handle([log.accept(message)]);
  expect(log.setAside).toEqual([]);
  return log;
}

it('writes the same when it is far behind the log, in one batch', async () => {
  const kinds = new Set<string>();
  await fc.assert(
    fc.asyncProperty(traffic, async (messages) => {
      const log = new MemoryLog();
      await log.judge().handle(messages.map((message) => log.accept(message)));
      expect(log.written()).toEqual((await undisturbed(messages)).written());
      log.dataOf<TrackChange>(typeOfKind('trackchange')).forEach(({ change }) => kinds.add(change));
    }),
    SEEDED,
  );
  expect(kinds.size).toBe(4);
});

it('writes the same after crashes between any two events, from any earlier checkpoint', async () => {
  const crashes = fc.array(fc.record({ after: fc.nat(12), back: fc.nat(30) }), {
    minLength: 3,
    maxLength: 12,
  });
  await fc.assert(
    fc.asyncProperty(traffic, crashes, async (messages, plan) => {
      const log = new MemoryLog();
      const inputs: ReturnType<MemoryLog['accept']>[] = [];
      let next = 0;
      for (const { after, back } of [...plan, { after: Infinity, back: Infinity }]) {
        log.crashAfter = after;
        const judge = log.judge();
        try {
          for (next = Math.max(0, next - back); next < messages.length; next += 3) {
            inputs.push(...messages.slice(inputs.length, next + 5).map((message) => log.accept(message)));
            await judge.handle(inputs.slice(next, next + 3));
          }
        } catch (error) {
          if (!(error instanceof Crash)) throw error;
        }
      }
      expect(log.written()).toEqual((await undisturbed(messages)).written());
    }),
    SEEDED,
  );
});

it('writes the same when two replicas work at once, each at its own pace', async () => {
  const turns = fc.array(fc.record({ replica: fc.nat(1), size: fc.nat(6) }), {
    minLength: 10,
    maxLength: 40,
  });
  await fc.assert(
    fc.asyncProperty(traffic, turns, async (messages, plan) => {
      const log = new MemoryLog();
      const inputs = messages.map((message) => log.accept(message));
      const work = async (sizes: number[]): Promise<void> => {
        let [judge, next] = [log.judge(), 0];
        while (next < inputs.length) {
          const batch = inputs.slice(next, next + 1 + (sizes.pop() ?? 5));
          try {
            await judge.handle(batch);
            next += batch.length;
          } catch (error) {
            if (!(error instanceof RevisionConflict)) throw error;
            judge = log.judge();
          }
        }
      };
      await Promise.all(
        [0, 1].map((n) => work(plan.filter(({ replica }) => replica === n).map(({ size }) => size))),
      );
      expect(log.written()).toEqual((await undisturbed(messages)).written());
    }),
    SEEDED,
  );
});

it('adds nothing when a frozen replica wakes up and goes on', async () => {
  await fc.assert(
    fc.asyncProperty(traffic, fc.nat(20), async (messages, frozenAt) => {
      const log = new MemoryLog();
      const inputs = messages.map((message) => log.accept(message));
      const frozen = log.judge();
      await frozen.handle(inputs.slice(0, frozenAt));
      await log.judge().handle(inputs.slice(frozenAt));
      const before = log.written();
      await frozen
        .handle(inputs.slice(frozenAt))
        .catch((error: unknown) => expect(error).toBeInstanceOf(RevisionConflict));
      expect(log.written()).toEqual(before);
    }),
    SEEDED,
  );
});

it('goes on the same after export and import', async () => {
  await fc.assert(
    fc.asyncProperty(traffic, fc.nat(20), async (messages, cut) => {
      const log = (await undisturbed(messages.slice(0, cut))).restored();
      await log.judge().handle(messages.slice(cut).map((message) => log.accept(message)));
      expect(log.written()).toEqual((await undisturbed(messages)).written());
    }),
    SEEDED,
  );
});
