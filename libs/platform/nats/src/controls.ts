import { setTimeout as sleep } from 'node:timers/promises';
import { headers, type NatsConnection } from '@nats-io/transport-node';
import {
  AUTHOR_HEADER,
  DROP_HEADER,
  type MappingAnswer,
  type MappingRequest,
  type PauseRequest,
  type Pauses,
  type RulesAnswer,
  subjects,
  type Trial,
  type TrialRequest,
} from '@kulkutie/contracts';

/** Long enough for validation to change replicas. */
const PATIENCE_MILLIS = 6000;
const RULES_MILLIS = 30_000;

export interface SenderPause {
  readonly sender: string;
  readonly paused: boolean;
  readonly since?: string;
}

/** Resolves when the change is in the log and in force. Safe to repeat. */
export async function setPaused(nats: NatsConnection, data: PauseRequest): Promise<SenderPause> {
  const { sender, paused } = data;
  const pauses = await askValidation<Pauses>(nats, subjects.pause, data);
  return { sender, paused, since: pauses.find((pause) => pause.sender === sender)?.since };
}

/** Undefined for a sender that has not been on trial. */
export async function setTrial(nats: NatsConnection, data: TrialRequest): Promise<Trial | undefined> {
  const trials = await askValidation<Trial[]>(nats, subjects.trial, data);
  return trials.find(({ sender }) => sender === data.sender);
}

export const setMapping = (nats: NatsConnection, data: MappingRequest): Promise<MappingAnswer> =>
  askValidation(nats, subjects.mapping, data);

export async function applyRules(
  nats: NatsConnection,
  { text, drop, by = '' }: { text: string; drop: readonly string[]; by?: string },
): Promise<RulesAnswer> {
  const sent = headers();
  sent.set(AUTHOR_HEADER, by);
  for (const name of drop) sent.append(DROP_HEADER, encodeURIComponent(name));
  return (await nats.request(subjects.applyRules, text, { timeout: RULES_MILLIS, headers: sent })).json();
}

/** For a request that is safe to repeat. */
async function askValidation<Answer>(nats: NatsConnection, pattern: string, data: object): Promise<Answer> {
  // A packet of Nest's transport, so that the command line need not load Nest.
  const packet = JSON.stringify({ pattern, id: pattern, data });
  for (const giveUpAt = Date.now() + PATIENCE_MILLIS; Date.now() < giveUpAt; await sleep(100)) {
    const reply = await nats.request(pattern, packet, { timeout: 3000 }).catch(() => undefined);
    const answer = reply?.json<{ response?: Answer }>().response;
    if (answer) return answer;
  }
  throw new Error('validation, which logs it, does not answer');
}
