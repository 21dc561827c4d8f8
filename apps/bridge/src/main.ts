import { startService, startWorker } from '@kulkutie/runtime';
import { switchOf } from '@kulkutie/settings';
import { BridgeModule } from './bridge.module';
import { BRIDGES } from './bridges';
import { loadBridges } from './bridges-file';

await startService('bridge', async (context) => {
  const bridges = loadBridges(switchOf('bridge', context.settings), process.env);
  return startWorker(context, BridgeModule, [{ provide: BRIDGES, useValue: bridges }]);
});
