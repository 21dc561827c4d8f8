import { Peer } from '@kulkutie/digitraffic';
import { startService, startWorker } from '@kulkutie/runtime';
import { packageInfo, switchOf } from '@kulkutie/settings';
import { CLOCK } from './connector.loop';
import { ConnectorModule } from './connector.module';

await startService('connector', async (service) => {
  const { version } = packageInfo();
  // It outlives a term, so that the rate limit does too.
  const peer = new Peer(switchOf('connector', service.settings), `Kulkutie/${version}`, CLOCK);
  return startWorker(service, ConnectorModule, [{ provide: Peer, useValue: peer }]);
});
