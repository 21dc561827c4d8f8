import { statSync } from 'node:fs';
import type { JetStreamManager } from '@nats-io/jetstream';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import {
  keepDurableConsumers,
  readAccessFile,
  readNotes,
  rightsOf,
  signOnOf,
  unrecordedChanges,
} from '@kulkutie/access';
import { ACCESS_CHANGED, ACCESS_STREAM, type AccessChanged, eventId } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, seal, type SealedEvent, unseal } from '@kulkutie/event-log';
import { EVENT_LOG, JSM, LOGGER, type Logger, pause, SETTINGS, Term } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';

const ROUND_MILLIS = 1000;

/** Follows the access file: creates its subscribers' consumers, and records its changes in the log. */
@Injectable()
export class AccessChanges implements OnModuleInit {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
  ) {}

  onModuleInit(): void {
    const { settings, jsm, logger, term } = this;
    void keepDurableConsumers({ settings, jsm }, term.signal, (problem) => logger.error(problem));
    void this.follow(settings.access, term.signal);
  }

  /** It never fails, and tries again. */
  private async follow(file: string | undefined, signal: AbortSignal): Promise<void> {
    let seen: number | undefined, recorded: number | undefined, told: string | undefined;
    while (file !== undefined && !signal.aborted) {
      try {
        // The note of who made a change follows the change, so the file must stand still for a round.
        const changed = statSync(file).mtimeMs;
        if (changed === seen && changed !== recorded) {
          await recordAccessChanges(this.log, file, this.settings);
          [recorded, told] = [changed, undefined];
        }
        seen = changed;
      } catch (error) {
        const problem = `the changes of access are not yet recorded: ${messageOf(error)}`;
        if (problem !== told && !signal.aborted) this.logger.error((told = problem));
      }
      await pause(ROUND_MILLIS, signal);
    }
  }
}

async function recordAccessChanges(log: EventLog, file: string, settings: Settings): Promise<void> {
  const [now, notes, signOn] = [rightsOf(readAccessFile(file)), readNotes(file), signOnOf(settings)];
  const logged = await log.read(ACCESS_STREAM);
  let head: SealedEvent | undefined = logged.at(-1);
  const known = logged.map((event) => unseal<AccessChanged>(event).data);
  for (const data of unrecordedChanges(
    known,
    notes,
    now,
    signOn && { ...signOn, roles: settings.oidcRoles },
  )) {
    const time = data.changedAt ?? new Date().toISOString();
    const id = eventId('access', head?.hash ?? '', time);
    head = seal(ACCESS_STREAM, head, { id, type: ACCESS_CHANGED, data, meta: { time } });
    await log.append([{ events: [head] }]);
  }
}
