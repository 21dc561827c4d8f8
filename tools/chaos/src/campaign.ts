import { readFileSync } from 'node:fs';
import { jetstreamManager } from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import { REJECTIONS, SERVICES } from '@kulkutie/contracts';
import { connectNats } from '@kulkutie/messaging';
import { destinationsOf, parseRules, type Rules } from '@kulkutie/routing-rules';
import { messageOf, readSettings, rulesFileOf } from '@kulkutie/settings';
import { simulateNetwork } from '@kulkutie/simulator';
import { runCli, waitFor } from '@kulkutie/testing';
import { Adapter } from './adapter';
import { type Evidence, type Finding, findFaults } from './checker';
import { gatherEvidence, streamOf } from './evidence';
import { type DueEvent, Expectation } from './expectation';
import { type Fault, planFaults } from './fault-plan';
import { inflict } from './inflict';
import { Lookout } from './lookout';
import { DUPLICATE_WINDOW_SECONDS, type Rig } from './rig';

export interface CampaignOptions {
  readonly seed: string;
  readonly faults: number;
  /** The last trains are played to their ends, so a few more are sent. */
  readonly messages: number;
  readonly onFault?: (fault: Fault, number: number, sent: number) => void;
}

export interface Outcome {
  readonly faults: readonly Fault[];
  readonly messages: number;
  readonly retries: number;
  readonly due: readonly DueEvent[];
  readonly evidence: Evidence;
  readonly findings: readonly Finding[];
  /** What went wrong besides the findings: a service that did not recover, or a broken hash chain. */
  readonly failures: readonly string[];
}

const MESSAGES_PER_TRAIN = 53;
// An evening, so that runs cross midnight even in a short campaign.
const FIRST_DEPARTURE = Date.parse('2025-03-29T20:30:00Z');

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

/** Starts the rig, plays the traffic and the faults, and judges what is left. The caller stops the rig. */
export async function runCampaign(rig: Rig, options: CampaignOptions): Promise<Outcome> {
  await rig.start();
  const direct = await connectTo(rig.natsUrl);
  const proxied = await connectTo(`nats://${rig.proxies.get('sender')?.address}`);
  try {
    const rules = defaultRules();
    const destinations = [...destinationsOf(rules), REJECTIONS];
    const lookout = new Lookout(direct);
    await lookout.untilWorking();
    await shortenDuplicateWindows(direct, destinations);

    const expectation = new Expectation(rules);
    const adapter = new Adapter(proxied, expectation);
    const trains = Math.ceil(options.messages / MESSAGES_PER_TRAIN);
    const sending = adapter.send(simulateNetwork({ seed: options.seed, from: FIRST_DEPARTURE, trains }));
    const faults: Fault[] = [];
    const failures: string[] = [];
    try {
      for await (const fault of strike(rig, adapter, lookout, options)) faults.push(fault);
      adapter.allowance = Infinity;
      await untilSent(adapter);
      await lookout.untilWorking();
    } catch (error) {
      failures.push(messageOf(error));
    }
    await proxied.close();
    await sending;
    await lookout.untilDelivered(expectation.counts);
    // From the input onward, so that anything still in hand comes out to be counted.
    for (const name of [...SERVICES.filter((each) => each !== 'routing'), 'routing']) {
      await rig.processes.get(name)?.end('SIGTERM');
    }

    const verified = await runCli(['verify', '--data', rig.folder, '--log-url', rig.logUrl]);
    if (verified.code !== 0) failures.push(`kulkutie verify: ${verified.stdout}${verified.stderr}`.trim());
    const evidence = await gatherEvidence(direct, rig.logUrl, destinations);
    const { events: due } = expectation;
    const findings = findFaults(due, evidence);
    return { faults, messages: adapter.sent, retries: adapter.retries, due, evidence, findings, failures };
  } finally {
    await Promise.all([direct.close(), proxied.close()]);
  }
}

/** Each fault has its share of the traffic, and strikes while that is on its way through. */
async function* strike(
  rig: Rig,
  adapter: Adapter,
  lookout: Lookout,
  options: CampaignOptions,
): AsyncGenerator<Fault> {
  const share = options.messages / options.faults;
  for (const [index, fault] of planFaults(options.seed, options.faults, rig.log).entries()) {
    if (!fault.hasty) await lookout.untilWorking();
    adapter.allowance = (index + fault.strikesAt) * share;
    await untilSent(adapter);
    options.onFault?.(fault, index + 1, adapter.sent);
    await inflict(fault, rig, () => (adapter.allowance = (index + 1) * share));
    yield fault;
  }
}

async function untilSent(adapter: Adapter): Promise<void> {
  const isDone = (): boolean => adapter.finished || adapter.sent >= adapter.allowance;
  while (!isDone()) {
    const before = adapter.sent;
    await waitFor(() => isDone() || adapter.sent > before, { what: 'JetStream to take a message' });
  }
}
