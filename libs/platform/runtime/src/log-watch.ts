import { messageOf, UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { OwnLog, WrongLog } from '@kulkutie/nats';
import { withoutSecrets } from '@kulkutie/settings';
import { CannotStart, exitRefused, pause } from './retrying';
import type { Service } from './service';

const WATCH_MILLIS = 3000;
const WRITE_SECONDS = 6;
/** Without the access file, these would let anyone read, or send anything. */
const GATEKEEPERS = ['api', 'validation'];

/** Keeps a service off a log that is not the platform's own, and finds out when the log takes no writes. */
export class LogWatch {
  private admission: Promise<OwnLog> | undefined;

  constructor(private readonly service: Service) {}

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
    const { health, logger } = this.service;
    for (; !signal.aborted; await pause(WATCH_MILLIS, signal)) {
      try {
        const own = await this.check();
        health.setProblem('wrong-log');
        if (health.name === 'validation' && health.role === 'working') await this.testWrite(own);
        else health.setProblem('log-write');
      } catch (error) {
        if (error instanceof CannotStart) exitRefused(logger, error);
        // That NATS or the log is away is told by the work itself.
        if (!(error instanceof WrongLog)) continue;
        health.setProblem('wrong-log', `a replica of ${health.name} is refused: ${error.message}`);
        onWrong(error);
      }
    }
  }

  private async admit(): Promise<OwnLog> {
    const { jsm, settings, logger, health } = this.service;
    try {
      const own = await OwnLog.open(jsm, settings, await this.openLog());
      if (GATEKEEPERS.includes(health.name)) await own.refuseOpen();
      await own.admit((loss) => logger.warn(loss));
      return own;
    } catch (error) {
      throw error instanceof WrongLog ? new CannotStart(error.message) : error;
    }
  }

  private openLog(): Promise<EventLog> {
    return this.service.log().catch((error: unknown) => {
      throw error instanceof UserError && !error.cause ? new CannotStart(error.message) : error;
    });
  }

  /** Appending the last event again stores nothing, but needs the lock or the leader as any write does. */
  private async testWrite(own: OwnLog): Promise<void> {
    const { health } = this.service;
    const fail = (cause: string): void =>
      health.setProblem('log-write', `the event log takes no writes: ${withoutSecrets(cause)}`);
    const log = await this.service.log();
    const last = await log.last('stored');
    await own.note(last);
    const slow = setTimeout(
      fail,
      WRITE_SECONDS * 1000,
      `it has been locked or silent for over ${WRITE_SECONDS} s`,
    );
    try {
      if (last) await log.append([{ events: [last], lane: 'write test' }]);
      health.setProblem('log-write');
    } catch (error) {
      fail(messageOf(error));
    } finally {
      clearTimeout(slow);
    }
  }
}
