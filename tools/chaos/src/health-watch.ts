import { setTimeout as pause } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { streamOf } from './evidence';
import { API } from './expectation';

/** Health has this long to tell of a stall. */
export const GRACE_MILLIS = 15_000;
const SAMPLE_MILLIS = 1000;
const ANSWER_MILLIS = 5000;

export interface Sample {
  readonly at: number;
  /** `/health` answered 200, on any replica. No answer is an alarm too. */
  readonly saidOk: boolean;
  /** Messages that each destination should have by now, and that it has. */
  readonly due: ReadonlyMap<string, number>;
  readonly held: ReadonlyMap<string, number>;
}

/** The destinations that were owed messages and got none for the whole grace, while health never said a word. */
export function unreportedStalls(samples: readonly Sample[]): string[] {
  const found = new Map<string, string>();
  const stalledSince = new Map<string, { at: number; held: number }>();
  for (const { at, saidOk, due, held: all } of samples) {
    for (const [name, count] of due) {
      const held = all.get(name) ?? 0;
      const since = stalledSince.get(name);
      if (!saidOk || held >= count) stalledSince.delete(name);
      else if (!since || held > since.held) stalledSince.set(name, { at, held });
      else if (at - since.at > GRACE_MILLIS && !found.has(name)) {
        const when = new Date(since.at).toISOString();
        found.set(name, `unreported: ${name} lacked ${count - held} from ${when} on, and health said ok`);
      }
    }
  }
  return [...found.values()];
}

const saysOk = (httpUrl: string): Promise<boolean> =>
  fetch(`${httpUrl}/health`, { signal: AbortSignal.timeout(ANSWER_MILLIS) })
    .then((response) => response.text().then(() => response.ok))
    .catch(() => false);

/** Each second, notes what health says beside what has really come out. */
export class HealthWatch {
  /** How many of the messages that are counted as due may rightly be missing. */
  slack = 0;
  private readonly samples: Sample[] = [];
  private held = new Map<string, number>();
  private watching: Promise<void> | undefined;
  private isOver = false;

  constructor(
    private readonly nats: NatsConnection,
    private readonly httpUrls: readonly string[],
    private readonly due: ReadonlyMap<string, number>,
  ) {}

  get failures(): string[] {
    return unreportedStalls(this.samples);
  }

  start(slack: number): void {
    this.slack = slack;
    this.watching = (async () => {
      while (!this.isOver) await Promise.all([this.sample(), pause(SAMPLE_MILLIS)]);
    })();
  }

  async stop(): Promise<void> {
    this.isOver = true;
    await this.watching;
  }

  private async sample(): Promise<void> {
    const due = new Map(
      [...this.due].filter(([name]) => name !== API).map(([name, count]) => [name, count - this.slack]),
    );
    const [saidOk, held] = await Promise.all([
      Promise.all(this.httpUrls.map(saysOk)).then((answers) => answers.includes(true)),
      // While NATS does not answer, nothing comes out.
      this.count([...due.keys()]).catch(() => this.held),
    ]);
    this.samples.push({ at: Date.now(), saidOk, due, held: (this.held = held) });
  }

  private async count(names: readonly string[]): Promise<Map<string, number>> {
    const { streams } = await jetstreamManager(this.nats, { checkAPI: false, timeout: ANSWER_MILLIS });
    const heldBy = async (name: string): Promise<[string, number]> => [
      name,
      (await streams.info(streamOf(name))).state.messages,
    ];
    return new Map(await Promise.all(names.map(heldBy)));
  }
}
