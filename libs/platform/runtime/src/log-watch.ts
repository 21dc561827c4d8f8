import { messageOf, UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { OwnLog, WrongLog } from '@kulkutie/nats';
import { withoutSecrets } from '@kulkutie/settings';
import { CannotStart, exitRefused, pause } from './retrying';
import type { ServiceContext } from './service-context';

const WATCH_MILLIS = 3000;
const WRITE_SECONDS = 6;

/** Keeps a service off a log that is not the platform's own, and finds out when the log takes no writes. */
export class LogWatch {
  private admission: Promise<OwnLog> | undefined;

  constructor(private readonly context: ServiceContext) {}

  /** At the first answer a wrong log ends the process. Later it is waited out, as a failover may mend it. */
  async check(): Promise<OwnLog> {
    this.admission ??= this.admit().catch((error: unknown) => {
      this.admission = undefined;
      throw error;
    });
    const own = await this.admission;
    await own.confirm();
    return own;
  }

  /** Until the signal. It goes on while the replica stands by. */
  async run(signal: AbortSignal, onWrong: (error: WrongLog) => void): Promise<void> {
    const { context } = this;
    for (; !signal.aborted; await pause(WATCH_MILLIS, signal)) {
      try {
        const own = await this.check();
        context.setProblem('wrong-log');
        if (context.name === 'validation' && context.role === 'working') await this.testWrite(own);
        else context.setProblem('log-write');
      } catch (error) {
        if (error instanceof CannotStart) exitRefused(context.logger, error);
        // That NATS or the log is away is told by the work itself.
        if (!(error instanceof WrongLog)) continue;
        context.setProblem('wrong-log', `a replica of ${context.name} is refused: ${error.message}`);
        onWrong(error);
      }
    }
  }

  private async admit(): Promise<OwnLog> {
    const { jsm, settings, logger } = this.context;
    try {
      const own = await OwnLog.open(jsm, settings, await this.openLog());
      await own.admit((loss) => logger.warn(loss));
      return own;
    } catch (error) {
      throw error instanceof WrongLog ? new CannotStart(error.message) : error;
    }
  }

  private openLog(): Promise<EventLog> {
    return this.context.log().catch((error: unknown) => {
      throw error instanceof UserError && !error.cause ? new CannotStart(error.message) : error;
    });
  }

  /** Appending the last event again stores nothing, but needs the lock or the leader as any write does. */
  private async testWrite(own: OwnLog): Promise<void> {
    const { context } = this;
    const fail = (cause: string): void =>
      context.setProblem('log-write', `the event log takes no writes: ${withoutSecrets(cause)}`);
    const log = await context.log();
    const last = await log.last('stored');
    await own.note(last);
    const slow = setTimeout(
      fail,
      WRITE_SECONDS * 1000,
      `it has been locked or silent for over ${WRITE_SECONDS} s`,
    );
    try {
      if (last) await log.append([{ events: [last], lane: 'write test' }]);
      context.setProblem('log-write');
    } catch (error) {
      fail(messageOf(error));
    } finally {
      clearTimeout(slow);
    }
  }
}
