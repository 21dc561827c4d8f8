import type { ClientSystemStatus, PlatformStatus } from '@kulkutie/monitoring';
import { printable, table } from '@kulkutie/audit';

const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MB`;

function duration(seconds: number): string {
  if (seconds < 120) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

function skewText({ skewSeconds }: ClientSystemStatus): string {
  if (skewSeconds === undefined) return '-';
  return skewSeconds === 0
    ? '0 s'
    : `${duration(Math.abs(skewSeconds))} ${skewSeconds > 0 ? 'ahead' : 'behind'}`;
}

function gapsText({ missingMessageIds: missing, gaps = [] }: ClientSystemStatus): string | number {
  const latest = gaps.slice(-3).map(({ from, to }) => (from === to ? from : `${from}-${to}`));
  return missing ? `${missing} (${latest.join(', ')})` : (missing ?? '-');
}

function waitingText({ waiting, waitingSeconds, paused }: PlatformStatus['senders'][number]): string {
  const remarks = [waiting > 0 && duration(waitingSeconds), paused && 'paused'].filter(Boolean).join(', ');
  return remarks ? `${waiting} (${remarks})` : `${waiting}`;
}

function warningsText({ warnings }: PlatformStatus['senders'][number]): string {
  const counts = Object.entries(warnings).sort(([, a], [, b]) => b - a);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  const commonest = counts.slice(0, 3).map(([code, count]) => `${code} ${count}`);
  return total > 0 ? `${total} (${commonest.join(', ')})` : '0';
}

function section<Item>(
  header: string[],
  items: readonly Item[],
  row: (item: Item) => (string | number)[],
): string[] {
  return items.length > 0 ? [table(header, items.map(row))] : [];
}

export function statusText(status: PlatformStatus): string {
  const ago = (time: string | undefined): string =>
    time ? `${duration((Date.parse(status.time) - Date.parse(time)) / 1000)} ago` : '-';
  const summary = [
    status.status,
    ...status.problems.map((problem) => `problem: ${problem}`),
    ...status.notes.map((note) => `note: ${note}`),
  ];
  return [
    summary.map(printable).join('\n'),
    ...section(['SERVICE', 'STATE', 'REPLICAS', 'LAG', 'HANDLED', 'MEMORY'], status.services, (service) => [
      service.name,
      service.state,
      service.replicas,
      service.lag ? `${service.lag} (${duration(service.lagSeconds ?? 0)})` : (service.lag ?? '?'),
      service.handled,
      megabytes(service.rssBytes),
    ]),
    ...section(['DESTINATION', 'MESSAGES', 'LAST', 'CONSUMERS (LAG)'], status.destinations, (destination) => [
      destination.name,
      destination.messages,
      ago(destination.lastAt),
      destination.consumers.map(({ name, lag }) => `${name} (${lag})`).join(', ') || '-',
    ]),
    ...section(
      ['NOTIFICATIONS PLACED', 'ROUTE SECTIONS MATCHED'],
      status.coverage ? [status.coverage] : [],
      ({ notifications, sections }) => [
        `${notifications.placed} of ${notifications.inForce} in force`,
        `${sections.matched} of ${sections.seen}`,
      ],
    ),
    ...section(['QUEUE', 'USED', 'LIMIT'], status.queues, ({ name, bytes, maxBytes }) => [
      name,
      megabytes(bytes),
      megabytes(maxBytes),
    ]),
    ...section(
      ['SENDER', 'ACCEPTED', 'REJECTED', 'DUPLICATE', 'LAST', 'WAITING', 'WARNINGS'],
      status.senders,
      (sender) => [
        sender.name,
        sender.accepted,
        sender.rejected,
        sender.duplicate,
        ago(sender.lastAt),
        waitingText(sender),
        warningsText(sender),
      ],
    ),
    ...section(
      ['CTC SYSTEM', 'LAST', 'CLOCK SKEW', 'MISSING MESSAGEIDS (LATEST GAPS)'],
      status.clientSystems,
      (system) => [system.name, ago(system.lastAt), skewText(system), gapsText(system)],
    ),
  ].join('\n\n');
}
