import { AggregatorRegistry } from 'prom-client';
import type { Histogram, ServiceReport } from '@kulkutie/contracts';
import { disksIn } from './disks';
import type { PlatformStatus } from './platform-status';

type Labels = Record<string, string | number>;
/** With no value, the series is left out. The suffix is for a histogram's parts. */
type Sample = readonly [labels: Labels, value: number | undefined, suffix?: string];

interface Metric {
  readonly type: 'gauge' | 'counter' | 'histogram';
  readonly help: string;
  readonly samples: (status: PlatformStatus) => Sample[];
}

const gauge = (help: string, samples: Metric['samples']): Metric => ({ type: 'gauge', help, samples });

/** Each process counts from its own start, so each has a series of its own, which `rate` can follow. */
function perReplica(
  type: Metric['type'],
  help: string,
  samples: (report: ServiceReport) => Sample[],
): Metric {
  const labelled = (report: ServiceReport): Sample[] =>
    samples(report).map(([labels, ...rest]) => [
      { ...labels, service: report.service, replica: report.instance },
      ...rest,
    ]);
  return { type, help, samples: ({ reports }) => reports.flatMap(labelled) };
}

function histogramSamples({ bounds, counts, sum }: Histogram): Sample[] {
  let total = 0;
  const buckets = counts.map((count, index): Sample => [
    { le: bounds[index] ?? '+Inf' },
    (total += count),
    '_bucket',
  ]);
  return [...buckets, [{}, sum, '_sum'], [{}, total, '_count']];
}

function partAndRest(label: string, part: number | undefined, whole = 0): Sample[] {
  if (part === undefined) return [];
  return [
    [{ [label]: 'true' }, part],
    [{ [label]: 'false' }, whole - part],
  ];
}

const METRICS: Record<string, Metric> = {
  kulkutie_healthy: gauge('1 while the status has no problems', ({ status }) => [
    [{}, Number(status === 'ok')],
  ]),
  kulkutie_problem: gauge('1 for each kind of problem that the status has', ({ causes }) =>
    causes.map((cause) => [{ cause }, 1]),
  ),
  kulkutie_service_up: gauge('1 while a replica of the service works', ({ services }) =>
    services.map(({ name, state }) => [
      { service: name },
      state === 'unknown' ? undefined : Number(state === 'working'),
    ]),
  ),
  kulkutie_service_replicas: gauge('Replicas that are heard from', ({ services }) =>
    services.map(({ name, replicas }) => [{ service: name }, replicas]),
  ),
  kulkutie_service_lag_messages: gauge('Messages that wait for the service', ({ services }) =>
    services.map(({ name, lag }) => [{ service: name }, lag]),
  ),
  kulkutie_service_lag_seconds: gauge(
    'Age of the oldest message that waits for the service',
    ({ services }) => services.map(({ name, lagSeconds }) => [{ service: name }, lagSeconds]),
  ),
  kulkutie_destination_messages: gauge("Messages in the destination's stream", ({ destinations }) =>
    destinations.map(({ name, messages }) => [{ destination: name }, messages]),
  ),
  kulkutie_destination_lag_messages: gauge(
    "Lag of the destination's slowest durable consumer",
    ({ destinations }) => destinations.map(({ name, lag }) => [{ destination: name }, lag]),
  ),
  kulkutie_consumer_lag_messages: gauge(
    'Messages that a durable consumer has not acknowledged',
    ({ destinations }) =>
      destinations.flatMap(({ name: destination, consumers }) =>
        consumers.map(({ name, lag }): Sample => [{ destination, consumer: name }, lag]),
      ),
  ),
  kulkutie_queue_bytes: gauge("Size of a sender's queue", ({ queues }) =>
    queues.map(({ name, bytes }) => [{ stream: name }, bytes]),
  ),
  kulkutie_queue_max_bytes: gauge('Size at which a queue refuses more', ({ queues }) =>
    queues.map(({ name, maxBytes }) => [{ stream: name }, maxBytes]),
  ),
  kulkutie_disk_free_bytes: gauge("Free space on the disk of one of the platform's folders", ({ reports }) =>
    disksIn(reports).map(({ host, folder, freeBytes }) => [{ host, folder }, freeBytes]),
  ),
  kulkutie_disk_size_bytes: gauge('Size of that disk', ({ reports }) =>
    disksIn(reports).map(({ host, folder, sizeBytes }) => [{ host, folder }, sizeBytes]),
  ),
  kulkutie_client_system_silence_seconds: gauge(
    "Time since the CTC system's last route set",
    ({ clientSystems }) =>
      clientSystems.map(({ name, silentSeconds }) => [{ client_system: name }, silentSeconds]),
  ),
  kulkutie_register_notifications: gauge(
    'Notifications in force, by whether the register can place them',
    ({ coverage }) => {
      const { inForce, placed } = coverage?.notifications ?? {};
      return partAndRest('placed', placed, inForce);
    },
  ),
  kulkutie_register_sections: gauge(
    'Sections in recent routes, by whether the register has them',
    ({ coverage }) => {
      const { seen, matched } = coverage?.sections ?? {};
      return partAndRest('matched', matched, seen);
    },
  ),
  kulkutie_verdicts_total: perReplica('counter', 'Verdicts, by sender and status', ({ senders = {} }) =>
    Object.entries(senders).flatMap(([sender, tally]) =>
      (['accepted', 'rejected', 'duplicate'] as const).map((status): Sample => [
        { sender, status },
        tally[status],
      ]),
    ),
  ),
  kulkutie_warnings_total: perReplica(
    'counter',
    'Warnings in verdicts, by sender and code',
    ({ senders = {} }) =>
      Object.entries(senders).flatMap(([sender, { warnings = {} }]) =>
        Object.entries(warnings).map(([code, count]): Sample => [{ sender, code }, count]),
      ),
  ),
  kulkutie_delivered_total: perReplica('counter', 'Events sent to the destination', ({ destinations = {} }) =>
    Object.entries(destinations).map(([destination, { delivered }]) => [{ destination }, delivered]),
  ),
  kulkutie_skipped_total: perReplica('counter', 'Events that were too old to send', ({ destinations = {} }) =>
    Object.entries(destinations).map(([destination, { skipped }]) => [{ destination }, skipped]),
  ),
  kulkutie_delivery_latency_seconds: perReplica(
    'histogram',
    "From an event's time to its delivery",
    ({ latency }) => (latency ? histogramSamples(latency) : []),
  ),
  kulkutie_handled_total: perReplica('counter', 'Messages or events dealt with', ({ handled }) => [
    [{}, handled],
  ]),
  kulkutie_set_aside_total: perReplica('counter', 'Events that the service failed on', ({ setAside }) => [
    [{}, setAside],
  ]),
  kulkutie_cpu_seconds_total: perReplica('counter', 'Processor time', ({ cpuSeconds }) => [[{}, cpuSeconds]]),
  kulkutie_resident_memory_bytes: perReplica('gauge', 'Resident memory', ({ rssBytes }) => [[{}, rssBytes]]),
};

/** The counting is done in other processes, so their figures go to prom-client as a worker's snapshot would. */
export function prometheusText(status: PlatformStatus): Promise<string> {
  const snapshot = Object.entries(METRICS).map(([name, { type, help, samples }]) => ({
    name,
    type,
    help,
    aggregator: 'first',
    values: samples(status)
      .filter(([, value]) => value !== undefined)
      .map(([labels, value, suffix = '']) => ({ labels, value, metricName: name + suffix })),
  }));
  return AggregatorRegistry.aggregate([snapshot]).metrics();
}
