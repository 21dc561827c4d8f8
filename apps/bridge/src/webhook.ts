import { Webhook } from 'standardwebhooks';
import { HOUR_MS } from '@kulkutie/basics';
import { codeOf, messageOf } from '@kulkutie/errors';
import type { WebhookBridge } from './bridges-file';
import { answerOf, AskedToWait, type Deliver, type Session } from './peer';
import { bodyFor } from './webhook-body';

/** For a receiver that says it is overloaded, but not for how long. */
const OVERLOAD_MS = 5000;
/** So that one mistaken header does not outlast the events. */
const LONGEST_WAIT_MS = HOUR_MS;

/** Posts each CloudEvent, signed as Standard Webhooks says. Only a 2xx answer is an acknowledgement. */
export function openWebhook(bridge: WebhookBridge, session: Session): Deliver {
  const { url, login, secret } = bridge;
  const signer = new Webhook(secret);
  const basic = login && Buffer.from(`${login.username}:${login.password ?? ''}`).toString('base64');
  return async (event) => {
    session.signal.throwIfAborted();
    const message = await bodyFor(event, bridge);
    if (!message) return;
    const { body, headers: described } = message;
    const now = new Date();
    const headers = {
      ...described,
      'webhook-id': event.id,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': signer.sign(event.id, now, body),
      ...(basic && { authorization: `Basic ${basic}` }),
    };
    // A redirect would turn the POST into a GET, or take the event somewhere that nobody has agreed to.
    const posted = fetch(url, { method: 'POST', body, headers, redirect: 'manual', signal: session.signal });
    const response = await answerOf(posted, session).catch((error: Error) => {
      throw error.cause ? new Error(messageOf(error.cause).trim() || codeOf(error.cause)) : error;
    });
    await response.body?.cancel();
    if (!response.ok) throw refusalOf(response, event.id);
  };
}

export function refusalOf({ status, headers }: Response, id: string, now = Date.now()): Error {
  const answer = `it answers ${status} to event ${id}`;
  if (status === 410)
    return new AskedToWait(
      `${answer}, so nothing more is sent; mend its URL or remove it, and restart bridge`,
      Infinity,
    );
  const after = headers.get('retry-after') ?? '';
  const asked = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - now;
  const millis =
    asked >= 0 ? Math.min(asked, LONGEST_WAIT_MS) : [429, 502, 504].includes(status) ? OVERLOAD_MS : 0;
  return millis > 0
    ? new AskedToWait(`${answer}, and is left alone until ${new Date(now + millis).toISOString()}`, millis)
    : new Error(answer);
}
