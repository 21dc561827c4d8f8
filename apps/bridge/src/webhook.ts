import { Webhook } from 'standardwebhooks';
import { codeOf, messageOf } from '@kulkutie/errors';
import type { WebhookBridge } from './bridges-file';
import { answerOf, type Deliver, type Session } from './peer';

/** Posts each CloudEvent, signed as Standard Webhooks says. Only a 2xx answer is an acknowledgement. */
export function openWebhook({ url, login, secret }: WebhookBridge, session: Session): Deliver {
  const signer = new Webhook(secret);
  const basic = login && Buffer.from(`${login.username}:${login.password ?? ''}`).toString('base64');
  return async (event) => {
    session.signal.throwIfAborted();
    const body = JSON.stringify(event);
    const now = new Date();
    const headers = {
      'content-type': 'application/json',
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
    if (!response.ok) throw new Error(`it answers ${response.status} to event ${event.id}`);
  };
}
