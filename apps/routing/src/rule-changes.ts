import type { Msg } from '@nats-io/transport-node';
import { AUTHOR_HEADER, RULES_STREAM, type RulesAnswer, subjects } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { ensureStream, streamPlans } from '@kulkutie/nats';
import { destinationsOf, parseRules, rulesOf, sameRules } from '@kulkutie/routing-rules';
import type { ServiceContext } from '@kulkutie/runtime';
import { rulesEvent } from './rules-history';

/** Answers `kulkutie rules apply` until the term ends. The new rules reach the dispatcher through the log. */
export function serveRuleChanges(context: ServiceContext, signal: AbortSignal): void {
  if (signal.aborted) return;
  const requests = context.nats.subscribe(subjects.applyRules, { queue: 'routing' });
  signal.addEventListener('abort', () => requests.unsubscribe());
  void answerAll(context, requests).catch((error: unknown) => context.logger.error(error));
}

async function answerAll(context: ServiceContext, requests: AsyncIterable<Msg>): Promise<void> {
  for await (const request of requests) {
    const answer = await apply(context, request.string(), authorOf(request)).catch(
      (error: unknown): RulesAnswer => ({
        status: 'failed',
        reason: messageOf(error),
      }),
    );
    request.respond(JSON.stringify(answer));
  }
}

function authorOf({ headers }: Msg): string | undefined {
  return headers?.get(AUTHOR_HEADER).slice(0, 200) || undefined;
}

async function apply(context: ServiceContext, text: string, by?: string): Promise<RulesAnswer> {
  const parsed = parseRules(text);
  if (!parsed.ok) return { status: 'rejected', errors: parsed.errors.slice(0, 100) };
  const destinations = destinationsOf(parsed.rules);
  const log = await context.log();
  const [current] = await log.read(RULES_STREAM, { backwards: true, limit: 1 });
  if (current && sameRules(rulesOf(current), parsed.rules)) {
    return { status: 'duplicate', id: current.id, version: current.revision + 1, destinations };
  }
  // The streams come first: rules whose stream NATS refuses could not be carried out.
  for (const name of destinations) await ensureStream(context.jsm, streamPlans.out(context.settings, name));
  const event = rulesEvent(current, text, by);
  await log.append([{ events: [event] }]);
  context.logger.info({ id: event.id, version: event.revision + 1 }, 'applied rules');
  return { status: 'accepted', id: event.id, version: event.revision + 1, destinations };
}
