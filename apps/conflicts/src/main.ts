import { ALL } from '@kulkutie/contracts';
import { streamPlans } from '@kulkutie/messaging';
import { jetStreamFeed, runWorker } from '@kulkutie/service';
import { ConflictsController } from './conflicts.controller';

await runWorker(
  'conflicts',
  ConflictsController,
  jetStreamFeed((settings) => streamPlans.out(settings, ALL)),
);
