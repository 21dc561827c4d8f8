import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import { type PauseRequest, type Pauses, subjects } from '@kulkutie/contracts';

/** Long enough for validation to change replicas. */
const PATIENCE_MILLIS = 6000;

export interface SenderPause {
  readonly sender: string;
  readonly paused: boolean;
  readonly since?: string;
}

/** Resolves when the change is in the log and in force. Safe to repeat. */
export async function setPaused(nats: NatsConnection, data: PauseRequest): Promise<SenderPause> {
  const { sender, paused } = data;
  // A packet of Nest's transport, so that the command line need not load Nest.
  const packet = JSON.stringify({ pattern: subjects.pause, id: 'pause', data });
  for (const giveUpAt = Date.now() + PATIENCE_MILLIS; Date.now() < giveUpAt; await sleep(100)) {
    const reply = await nats.request(subjects.pause, packet, { timeout: 3000 }).catch(() => undefined);
    const pauses = reply?.json<{ response?: Pauses }>().response;
    if (pauses) return { sender, paused, since: pauses.find((pause) => pause.sender === sender)?.since };
  }
  throw new Error('validation, which logs it, does not answer');
}
