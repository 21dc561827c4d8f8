import { Peer } from '@kulkutie/digitraffic';
import { startService, startWorker } from '@kulkutie/runtime';
import { packageInfo, switchOf } from '@kulkutie/settings';
import { CLOCK } from './connector.feed';
import { ConnectorModule } from './connector.module';

await startService('connector', async (context) => {
  const { version } = packageInfo();
  // It outlives a term, so that the rate limit does too.
  const peer = new Peer(switchOf('connector', context.settings), `Kulkutie/${version}`, CLOCK);
  return startWorker(context, ConnectorModule, [{ provide: Peer, useValue: peer }]);
});
