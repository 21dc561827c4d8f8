import { hash } from 'node:crypto';
import {
  digitrafficTrain,
  type RunName,
  runKey,
  versionedRun,
  type View,
  viewOfRun,
} from '@kulkutie/read-models';
import type { RetainedRuns } from './call-state';
import { retainedCalls, trainTopics } from './mqtt-topics';

export type Publish = (topic: string, payload: string, retain?: boolean) => Promise<unknown>;

interface Published {
  readonly name: RunName;
  /** A digest of each retained message, by topic. Empty for one that the broker may have lost. */
  readonly calls: ReadonlyMap<string, string>;
  readonly train?: string;
  /** When the first of its calls is to be cleared. */
  readonly until: number;
}

const digest = (text: string): string => hash('sha1', text, 'base64');

/** Keeps a broker's retained calls equal to the call state, and publishes a train when it differs. For one session. */
export class RunPublisher {
  private readonly runs = new Map<string, Published>();
  private inHand: Promise<void> = Promise.resolve();

  constructor(
    private readonly publish: Publish,
    private readonly retained: RetainedRuns,
    private readonly view: () => Promise<View>,
  ) {}

  /** The broker may have lost its retained messages, and changes may have been missed, so all are due. */
  async load(): Promise<void> {
    for (const { topics, ...name } of await this.retained.all())
      this.runs.set(runKey(name), {
        name,
        calls: new Map(topics.map((topic) => [topic, ''])),
        until: -Infinity,
      });
  }

  async publishDue(now = Date.now()): Promise<void> {
    const due = [...this.runs.values()].filter(({ until }) => until < now);
    for (const { name } of due) await this.inTurn(name, false, now);
  }

  publishRun({ departureDate, trainNumber }: RunName): Promise<void> {
    return this.inTurn({ departureDate, trainNumber }, true);
  }

  /** For a run of which the destination has had no event, it does nothing. */
  async publishIfKnown(name: RunName): Promise<void> {
    await this.inHand;
    if (this.runs.has(runKey(name))) await this.publishRun(name);
  }

  /** One run at a time, so that an older state never overtakes a newer one. */
  private inTurn(name: RunName, withTrain: boolean, now?: number): Promise<void> {
    return (this.inHand = this.inHand.then(async () =>
      this.bringUpToDate(await this.view(), name, withTrain, now),
    ));
  }

  private async bringUpToDate(
    view: View,
    name: RunName,
    withTrain: boolean,
    now = Date.now(),
  ): Promise<void> {
    const before = this.runs.get(runKey(name));
    const known = [...(before?.calls.keys() ?? [])];
    const wanted = retainedCalls(viewOfRun(view, name), now);
    const calls = new Map(wanted.map(({ topic, json }) => [topic, digest(json)]));
    const gone = known.filter((topic) => !calls.has(topic));
    const versioned = withTrain ? versionedRun(view, name) : undefined;
    const train = versioned && digitrafficTrain(view, versioned);
    const trainJson = JSON.stringify(train ?? null);
    // The version also rises with a route that changes nothing.
    const trainDigest = train ? digest(JSON.stringify({ ...train, version: 0 })) : before?.train;

    // A topic is on record from before it is retained until after it is cleared.
    if (calls.size + gone.length > known.length)
      await this.retained.save({ ...name, topics: [...calls.keys(), ...gone] });
    await Promise.all([
      ...gone.map((topic) => this.publish(topic, '', true)),
      ...wanted
        .filter(({ topic }) => calls.get(topic) !== before?.calls.get(topic))
        .map(({ topic, json }) => this.publish(topic, json, true)),
      ...(train && trainDigest !== before?.train ? trainTopics(train) : []).map((topic) =>
        this.publish(topic, trainJson),
      ),
    ]);
    if (gone.length > 0) await this.retained.save({ ...name, topics: [...calls.keys()] });

    const until = Math.min(...wanted.map((call) => call.until));
    if (calls.size > 0) this.runs.set(runKey(name), { name, calls, train: trainDigest, until });
    else this.runs.delete(runKey(name));
  }
}
