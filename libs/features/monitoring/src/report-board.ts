import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import { parseServiceReport, type ServiceReport, subjects } from '@kulkutie/contracts';

/** Reports come each second. */
const FORGET_AFTER_MILLIS = 5000;

/** The latest report of each replica that is alive. */
export class ReportBoard {
  /** Why no report can be heard, when this NATS user may not listen. */
  refusal: string | undefined;
  private readonly heard = new Map<string, { report: ServiceReport; at: number }>();
  private readonly subscription: Subscription;
  private rollCall: Promise<void> | undefined;

  constructor(private readonly nats: NatsConnection) {
    this.subscription = nats.subscribe(subjects.report('*'), {
      callback: (error, message) => {
        if (error) this.refusal = error.message;
        else this.hear(message);
      },
    });
  }

  get reports(): ServiceReport[] {
    for (const [key, { at }] of this.heard) {
      if (performance.now() - at > FORGET_AFTER_MILLIS) this.heard.delete(key);
    }
    return [...this.heard.values()].map(({ report }) => report);
  }

  /** Has everyone report now, and waits until it is `enough` or time is up. Callers share one roll call. */
  callRoll(enough: () => boolean, millis: number): Promise<void> {
    const call = async (): Promise<void> => {
      if (!this.nats.isClosed()) this.nats.publish(subjects.rollCall);
      // Some rounds, so that a replica on standby is heard too.
      for (let waited = 0; waited < millis && (waited < 50 || !enough()); waited += 10) await sleep(10);
    };
    return (this.rollCall ??= call().finally(() => (this.rollCall = undefined)));
  }

  close(): void {
    this.subscription.unsubscribe();
  }

  private hear(message: Msg): void {
    const report = parseServiceReport(message.string());
    if (!report) return;
    const key = `${report.service} ${report.instance}`;
    if (report.role === 'stopped') this.heard.delete(key);
    else this.heard.set(key, { report, at: performance.now() });
  }
}
