import { startService, startWorker } from '@kulkutie/runtime';
import { switchOf } from '@kulkutie/settings';
import { BridgeModule } from './bridge.module';
import { BRIDGES } from './bridges';
import { loadBridges } from './bridges-file';

await startService('bridge', async (service) => {
  const bridges = loadBridges(switchOf('bridge', service.settings), process.env, service.settings);
  return startWorker(service, BridgeModule, [{ provide: BRIDGES, useValue: bridges }]);
});
