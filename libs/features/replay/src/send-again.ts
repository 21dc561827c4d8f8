import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';
import { type EventLog, unseal } from '@kulkutie/event-log';
import { ensureStream, isLostRace, type Outgoing, outgoing, publishAfter, streamPlans } from '@kulkutie/nats';
import { destinationsOf, factsOf, matchRules, withholdsText, withoutFreeText } from '@kulkutie/routing-rules';
import type { Settings } from '@kulkutie/settings';
import { history, isWithin, type Moment, recordedRules, type ReplayOptions } from './history';

export interface Sent {
  readonly stream: string;
  readonly subjects: string;
  readonly sent: number;
  /** Where this replay lies in the stream, which keeps earlier ones too. Absent if nothing was sent. */
  readonly firstSequence?: number;
  readonly lastSequence?: number;
}

/** Publishes a period's events for one destination on its replay subjects, never on the live ones. */
export async function sendAgain(
  { log, nats, settings }: { log: EventLog; nats: NatsConnection; settings: Settings },
  destination: string,
  options: ReplayOptions,
): Promise<Sent> {
  const recorded = await recordedRules(log);
  const versions = options.candidate ? [options.candidate] : recorded;
  const known = new Set([{ destinations: [] }, ...versions].flatMap(destinationsOf));
  if (!known.has(destination)) {
    throw new UserError(`the rules have no destination "${destination}"; they have ${[...known].join(', ')}`);
  }

  const plan = streamPlans.replay(settings, destination);
  const jsm = await jetstreamManager(nats).catch(refused);
  // A stream that is there keeps its limits: this command may run without the platform's settings.
  const { config, state } = await ensureStream(jsm, plan).catch(refused);
  if (!config.allow_atomic) await jsm.streams.update(plan.name, { allow_atomic: true }).catch(refused);
  const start = state.last_seq;
  let last = start;
  for await (const batch of history(log, options)) {
    const messages = batch.flatMap((one) => messageFor(destination, one, options, recorded.at(-1)) ?? []);
    last = await publishAfter(nats, jsm.jetstream(), last, messages).catch(refused);
  }
  const sent = last - start;
  return {
    stream: plan.name,
    subjects: `kulkutie.replay.${destination}.>`,
    sent,
    ...(sent > 0 && { firstSequence: start + 1, lastSequence: last }),
  };
}

function messageFor(
  destination: string,
  { stored, kind, rules }: Moment,
  options: ReplayOptions,
  latest = rules,
): Outgoing | undefined {
  if (!kind || !isWithin(options.period, stored)) return undefined;
  const event = unseal(stored);
  const facts = factsOf(kind, event.data);
  if (!matchRules(options.candidate ?? rules, facts).some((match) => match.destination === destination))
    return undefined;
  // Today's rules count too: text that is withheld now must not go out as history.
  const withheld = [options.candidate ?? rules, rules, latest].some((one) =>
    withholdsText(one, destination, kind),
  );
  return {
    subject: subjects.replay(destination, kind, facts.station, facts.train),
    ...outgoing(stored, withheld ? JSON.stringify(withoutFreeText(kind, event.data)) : undefined),
  };
}

function refused(error: unknown): never {
  throw new UserError(
    isLostRace(error)
      ? 'another replay is being sent to this destination; let it end, and send again'
      : `NATS did not take the replay: ${messageOf(error)}`,
  );
}
