import { startService, startWorker } from '@kulkutie/runtime';
import { switchOf } from '@kulkutie/settings';
import { BridgeModule } from './bridge.module';
import { BRIDGES } from './bridges';
import { loadBridges, withMapper } from './bridges-file';

await startService('bridge', async (service) => {
  const file = switchOf('bridge', service.settings);
  const bridges = await Promise.all(
    loadBridges(file, process.env, service.settings).map((one) => withMapper(one, file)),
  );
  return startWorker(service, BridgeModule, [{ provide: BRIDGES, useValue: bridges }]);
});
