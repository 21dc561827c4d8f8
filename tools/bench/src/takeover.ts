import { SERVICES } from '@kulkutie/contracts';
import { startCli, waitFor } from '@kulkutie/testing';
import { type Platform, rateOf } from './contenders';
import { heading, report, secondsOf } from './figures';

/** From freezing a service until a route set has gone all the way with its second replica. */
export async function measureTakeover(platform: Platform): Promise<void> {
  heading('Takeover from a frozen replica');
  const env = { KULKUTIE_DATA: platform.running.dataDir, KULKUTIE_NATS_URL: platform.running.natsUrl };
  await rateOf(platform, 1);
  for (const service of SERVICES.filter((name) => name !== 'api')) {
    const second = startCli(['run', service], { env });
    await waitFor(() => second.output.stdout.includes('"standby"'));
    const first = platform.running.pidOf(service) ?? NaN;
    process.kill(first, 'SIGSTOP');
    try {
      report(service, await secondsOf(() => rateOf(platform, 1)), 's', { atMost: 10 });
    } finally {
      process.kill(first, 'SIGCONT');
      await second.stop();
    }
    await rateOf(platform, 1);
  }
}
