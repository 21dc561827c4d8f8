import type { LiveStatus } from '@kulkutie/api-types';
import type { CoreService } from '@kulkutie/contracts';
import { type ReactNode, useState } from 'react';
import { useRead } from '../api/use-read';
import { SECONDS_SHOWN } from '../live/batch';
import { activity } from '../live/live-updates';
import { useStanding } from '../live/use-standing';
import { SECOND } from '../time/helsinki';
import { Panel } from '../ui/page';
import { useStore } from '../ui/store';
import { countOf } from '../ui/wording';
import { PipelineDrawing, SERVICE_CELLS } from './pipeline-drawing';
import { healthOf, type ServiceHealth } from './service-health';

// Rates are averaged over this long, as each service reports only once a second.
const RATE_WINDOW = 10 * SECOND;

export function Pipeline(): ReactNode {
  const { answer, error } = useRead('/status', {}, SECOND);
  const [readings, setReadings] = useState<readonly LiveStatus[]>([]);
  if (answer && answer !== readings.at(-1)) {
    const since = Date.parse(answer.time) - RATE_WINDOW;
    setReadings([...readings.filter(({ time }) => Date.parse(time) >= since), answer]);
  }
  // A green light that is no longer true would be worse than none.
  const expected = useStanding().services;
  const services = answer && !error && expected ? (Object.keys(SERVICE_CELLS) as CoreService[]) : [];
  const health = services.map(
    (service) => [service, healthOf(service, readings, !!expected?.[service])] as const,
  );
  return (
    <Panel title="Pipeline" aside={<Traffic />}>
      <PipelineDrawing
        health={
          health.length ? (Object.fromEntries(health) as Record<CoreService, ServiceHealth>) : undefined
        }
      />
      {health.flatMap(([service, { state, remarks }]) =>
        remarks.map((remark) => (
          <p key={service + remark} className={`callout ${state === 'working' ? 'info' : 'bad'}`}>
            <b>{service}</b>: {remark}
          </p>
        )),
      )}
    </Panel>
  );
}

function Traffic(): ReactNode {
  const { counts } = useStore(activity);
  const most = Math.max(4, ...counts);
  const bars = counts.map(
    (count, nth) => `M${(SECONDS_SHOWN - counts.length + nth) * 2 + 1} 22v${-1 - (20 * count) / most}`,
  );
  const total = counts.reduce((sum, count) => sum + count, 0);
  return (
    <span className="traffic">
      <svg width={SECONDS_SHOWN * 2} height={22} aria-hidden>
        <path d={bars.join('')} />
      </svg>
      {countOf(total, 'event')} in {counts.length} s
    </span>
  );
}
