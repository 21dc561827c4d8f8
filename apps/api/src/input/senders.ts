import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import { Sender } from '@kulkutie/client';
import { type Holder, subjects } from '@kulkutie/contracts';
import { isPersonsName } from '@kulkutie/kinds';
import { NATS } from '@kulkutie/runtime';

/** With no verdict for this long, the answer is 202. */
const VERDICT_MS = 5000;
/** With no room in the sender's queue for this long, the answer is 503. */
const RETRY_MS = 2000;

/** No token may have a name like a person's. */
export const holderNamed = (name: string): Holder => (isPersonsName(name) ? 'person' : 'token');

/** api has the platform's key, whose rights a caller must not gain. */
class CallerSender extends Sender {
  protected override subjectOf(kind: string): string {
    return subjects.inBy(holderNamed(this.name), kind, this.name);
  }
}

/** Requests under one name share a `Sender`, so that each verdict is heard once. */
@Injectable()
export class Senders {
  private readonly open = new Map<string, { readonly sender: Sender; users: number }>();

  constructor(@Inject(NATS) private readonly nats: NatsConnection) {}

  async with<Result>(name: string, use: (sender: Sender) => Promise<Result>): Promise<Result> {
    const shared = this.open.get(name) ?? {
      sender: new CallerSender(this.nats, name, { timeoutMs: VERDICT_MS, retryMs: RETRY_MS }),
      users: 0,
    };
    this.open.set(name, shared);
    shared.users++;
    try {
      return await use(shared.sender);
    } finally {
      if (--shared.users === 0) {
        shared.sender.close();
        this.open.delete(name);
      }
    }
  }
}
