import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import {
  AUTHOR_HEADER,
  DROP_HEADER,
  jetStreams,
  RULES_STREAM,
  type RulesAnswer,
  subjects,
} from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { ensureStream, streamPlans, unlessNoStream } from '@kulkutie/nats';
import { destinationsOf, parseRules, type RulesFault, rulesOf, sameRules } from '@kulkutie/routing-rules';
import { EVENT_LOG, JSM, LOGGER, type Logger, NATS, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { rulesEvent } from './rules-history';

/** Answers `kulkutie rules apply`. The new rules reach the dispatcher through the log. */
@Injectable()
export class RuleChanges {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(EVENT_LOG) private readonly log: EventLog,
  ) {}

  async serve(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    const requests = this.nats.subscribe(subjects.applyRules, { queue: 'routing' });
    signal.addEventListener('abort', () => requests.unsubscribe());
    for await (const request of requests) {
      const author = request.headers?.get(AUTHOR_HEADER).slice(0, 200) || undefined;
      const dropped = request.headers?.values(DROP_HEADER) ?? [];
      const answer = await this.apply(request.string(), dropped, author).catch(
        (error: unknown): RulesAnswer => ({
          status: 'failed',
          reason: messageOf(error),
        }),
      );
      request.respond(JSON.stringify(answer));
    }
  }

  private async apply(text: string, dropped: readonly string[], by?: string): Promise<RulesAnswer> {
    const parsed = parseRules(text);
    if (!parsed.ok) return { status: 'rejected', errors: parsed.errors.slice(0, 100) };
    const destinations = destinationsOf(parsed.rules);
    const [current] = await this.log.read(RULES_STREAM, { backwards: true, limit: 1 });
    if (current && sameRules(rulesOf(current), parsed.rules)) {
      return { status: 'duplicate', id: current.id, version: current.revision + 1, destinations };
    }
    const leftOut = (current ? destinationsOf(rulesOf(current)) : []).filter(
      (name) => !destinations.includes(name) && !dropped.includes(name),
    );
    const errors = (await Promise.all(leftOut.map((name) => this.cutOff(name)))).flat();
    if (errors.length > 0) return { status: 'rejected', errors };
    // The streams come first: rules whose stream NATS refuses could not be carried out.
    for (const name of destinations) await ensureStream(this.jsm, streamPlans.out(this.settings, name));
    const event = rulesEvent(current, text, by);
    await this.log.append([{ events: [event] }]);
    this.logger.info({ id: event.id, version: event.revision + 1 }, 'applied rules');
    return { status: 'accepted', id: event.id, version: event.revision + 1, destinations };
  }

  /** A file replaces all rules, so one that was meant to add a destination would silence the others. A bridge is a durable subscriber too. */
  private async cutOff(name: string): Promise<RulesFault[]> {
    const consumers = await this.jsm.consumers.list(jetStreams.out(name)).next().catch(unlessNoStream);
    const durables = (consumers ?? []).flatMap(({ config }) => config.durable_name ?? []);
    if (durables.length === 0) return [];
    const message =
      `the file leaves out the destination ${name}, so ${durables.join(', ')} would get nothing more. ` +
      `Start from \`kulkutie rules show\`, or give --drop ${name}`;
    return [{ code: 'INVALID_RULES', field: 'destinations', line: 1, message }];
  }
}
