import { ALL } from '@kulkutie/contracts';
import { streamPlans } from '@kulkutie/nats';
import { jetStreamFeed, runWorker } from '@kulkutie/runtime';
import { ConflictsController } from './conflicts.controller';

await runWorker(
  'conflicts',
  ConflictsController,
  jetStreamFeed((settings) => streamPlans.out(settings, ALL)),
);
