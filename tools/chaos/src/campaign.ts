import { readFileSync } from 'node:fs';
import { jetstreamManager } from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import { REJECTIONS, SERVICES } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import { destinationsOf, parseRules, type Rules } from '@kulkutie/routing-rules';
import { readSettings, rulesFileOf } from '@kulkutie/settings';
import { simulateNetwork, type Step } from '@kulkutie/simulator';
import { runCli, waitFor } from '@kulkutie/testing';
import { Adapter } from './adapter';
import { type Evidence, findFaults, type Finding } from './checker';
import { countArchived, expectLoggedImpacts, gatherEvidence, streamOf } from './evidence';
import { eraseAndKill } from './erasing';
import { API, Expectation } from './expectation';
import { type Fault, isPromotion, planFaults } from './fault-plan';
import { HealthWatch } from './health-watch';
import { inflict } from './inflict';
import { Lookout } from './lookout';
import { OpenRuns } from './open-runs';
import { MOST_IN_A_PAYLOAD, withFewerEstimates } from './payloads';
import { Poller } from './poller';
import { DUPLICATE_WINDOW_SECONDS, type Rig } from './rig';
import { untilCopiesAgree } from './stream-copies';

export interface CampaignOptions {
  readonly seed: string;
  readonly faults: number;
  /** The last trains are played to their ends, so a few more are sent. */
  readonly messages: number;
}

export interface Outcome {
  readonly evidence: Evidence;
  readonly findings: readonly Finding[];
  /** What went wrong besides the findings: a crash, a stall that lasted or went unreported, or a broken hash chain. */
  readonly failures: readonly string[];
}

const MESSAGES_PER_TRAIN = 60;
/** A track change is counted with its route, and a few routes wait for a timetable that is not yet sent. */
const NOT_YET_DUE = 20;
const MOST_SECONDS_TO_RESUME = 15;
/** Enough that some are overdue, whatever is not yet due. */
const MESSAGES_TO_RESUME = 100;
// An evening, so that runs cross midnight even in a short campaign.
const FIRST_DEPARTURE = Date.parse('2025-03-29T20:30:00Z');
/** From the input onward, so that anything still in hand comes out to be counted. */
const STOP_ORDER = [...SERVICES.filter((name) => name !== 'routing'), 'routing'];

function defaultRules(): Rules {
  const parsed = parseRules(readFileSync(rulesFileOf(readSettings({})), 'utf8'));
  if (!parsed.ok) throw new Error(`the default rules are faulty: ${parsed.errors[0]?.message}`);
  return parsed.rules;
}

const connectTo = (url: string): Promise<NatsConnection> =>
  waitFor(() => connectNats(readSettings({ KULKUTIE_NATS_URL: url }), 'chaos'), { what: 'nats-server' });

/** So that no promise can lean on JetStream's own memory of message IDs. */
async function shortenDuplicateWindows(nats: NatsConnection, destinations: readonly string[]): Promise<void> {
  const { streams } = await jetstreamManager(nats);
  for (const stream of destinations.map(streamOf)) {
    await waitFor(() => streams.update(stream, { duplicate_window: nanos(DUPLICATE_WINDOW_SECONDS * 1000) }));
  }
}

/** Plays traffic and faults on a rig, and judges what is left. */
export class Campaign {
  readonly faults: Fault[] = [];
  readonly resumedSeconds: number[] = [];
  archived = 0;
  readonly adapter: Adapter;
  readonly health: HealthWatch;
  private readonly plan: readonly Fault[];
  /** Messages that were sent to time promotions, which are in no fault's share. */
  private extra = 0;
  private readonly failures: string[] = [];
  private readonly expectation: Expectation;
  private readonly destinations: readonly string[];
  private readonly runs: OpenRuns | undefined;
  /** Before each fault so far, the time up to which the runs were over. */
  private readonly overBefore: number[] = [];
  private readonly poller: Poller;
  private readonly lookout: Lookout;

  private constructor(
    private readonly rig: Rig,
    private readonly options: CampaignOptions,
    /** This connection is never cut. */
    readonly nats: NatsConnection,
    private readonly senderNats: NatsConnection,
  ) {
    const rules = defaultRules();
    this.plan = planFaults(options.seed, options.faults, rig.log, rig.options.powerCuts);
    const promotions = this.plan.filter(({ action }) => isPromotion(action)).length;
    const messages = options.messages + promotions * (MESSAGES_TO_RESUME + MOST_IN_A_PAYLOAD);
    const trains = Math.ceil(messages / MESSAGES_PER_TRAIN);
    const network = { seed: options.seed, from: FIRST_DEPARTURE, trains, receipt: Date.now() };
    const steps = (): Iterable<Step> => withFewerEstimates(simulateNetwork(network));
    this.runs = this.plan.some(({ action }) => action === 'archive') ? new OpenRuns(steps()) : undefined;
    this.expectation = new Expectation(rules);
    this.destinations = [...destinationsOf(rules), REJECTIONS];
    this.adapter = new Adapter(senderNats, steps(), this.expectation, this.runs);
    this.health = new HealthWatch(nats, rig.httpUrls, this.expectation.counts);
    this.poller = new Poller(rig.httpUrls);
    this.lookout = new Lookout(nats, this.poller);
  }

  static async start(rig: Rig, options: CampaignOptions): Promise<Campaign> {
    await rig.start();
    return new Campaign(rig, options, await connectTo(rig.natsUrl), await connectTo(rig.natsUrlOf('sender')));
  }

  /** Leaves nats-server and the log running, for `judge`. */
  async play(onFault?: (fault: Fault) => void, atEnd?: () => Promise<void>): Promise<void> {
    const { rig, lookout, adapter } = this;
    await lookout.untilWorking();
    await shortenDuplicateWindows(this.nats, this.destinations);
    this.health.start(NOT_YET_DUE);
    try {
      for (const fault of this.plan) await this.strike(fault, onFault);
      await adapter.sendUpTo(Infinity);
      this.health.slack = 0;
      await lookout.untilWorking();
      do await lookout.untilDelivered(this.expectation.counts);
      while (await expectLoggedImpacts(rig, this.expectation));
      await untilCopiesAgree(rig.natsFolders, this.destinations.map(streamOf));
      await atEnd?.();
    } catch (error) {
      this.failures.push(messageOf(error));
    }
    await this.health.stop();
    this.failures.push(...this.health.failures);
    for (const name of STOP_ORDER) {
      await Promise.all((rig.processes.get(name) ?? []).map((victim) => victim.end('SIGTERM')));
    }
    for (const { name, crashes } of rig.crashed) this.failures.push(`${name} ended by itself (${crashes}×)`);
    const verified = await runCli([
      'verify',
      '--archive',
      rig.archive,
      '--data',
      rig.data,
      '--log-url',
      rig.logUrl,
    ]);
    if (verified.code !== 0)
      this.failures.push(`kulkutie verify: ${verified.stdout}${verified.stderr}`.trim());
  }

  async judge(): Promise<Outcome> {
    const { log, streams } = await gatherEvidence(this.nats, this.rig, this.destinations);
    this.archived = await countArchived(this.rig);
    const evidence = { log, streams: new Map(streams).set(API, this.poller.seen) };
    return { evidence, findings: findFaults(this.expectation.events, evidence), failures: this.failures };
  }

  async close(): Promise<void> {
    await Promise.all([this.nats.close(), this.senderNats.close()]);
  }

  /** Each fault has its share of the traffic, and strikes while that is on its way through. */
  private async strike(fault: Fault, onFault?: (fault: Fault) => void): Promise<void> {
    const { rig, lookout, adapter, options, faults } = this;
    const after = (shares: number): number => this.extra + (shares * options.messages) / options.faults;
    if (!fault.hasty) {
      await lookout.untilWorking();
      // Traffic must be coming out, or the services behind a slow one would be struck while idle.
      await adapter.sendUpTo(after(faults.length + fault.strikesAt / 2));
      await lookout.untilDelivered(this.expectation.counts, NOT_YET_DUE);
    }
    await adapter.sendUpTo(after(faults.length + fault.strikesAt));
    faults.push(fault);
    this.overBefore.push(this.runs?.before ?? 0);
    onFault?.(fault);
    await inflict(fault, {
      rig,
      lookout,
      // What was sent two faults ago has been delivered, whatever is not yet due.
      archiveBefore: this.overBefore.at(-3) ?? 0,
      erase: (one) => eraseAndKill(one, rig, this.nats, this.expectation),
      sendMore: (part = 1) => adapter.sendUpTo(adapter.sent + part * (after(faults.length) - adapter.sent)),
      untilResumed: (since) => this.untilResumed(since),
    });
  }

  /** Service has resumed when every destination has the backlog, and messages that are sent only now. */
  private async untilResumed(since: number): Promise<void> {
    const { adapter, lookout, faults } = this;
    const before = adapter.sent;
    await adapter.sendUpTo(before + MESSAGES_TO_RESUME);
    this.extra += adapter.sent - before;
    if (adapter.sent < before + MESSAGES_TO_RESUME)
      throw new Error('too little traffic was left to time a promotion');
    await lookout.untilDelivered(this.expectation.counts, NOT_YET_DUE);
    const seconds = Math.round((performance.now() - since) / 100) / 10;
    this.resumedSeconds.push(seconds);
    if (seconds > MOST_SECONDS_TO_RESUME) {
      this.failures.push(
        `service resumed ${seconds} s after fault ${faults.length}, and has ${MOST_SECONDS_TO_RESUME}`,
      );
    }
  }
}
