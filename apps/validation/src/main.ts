import { streamPlans } from '@kulkutie/messaging';
import { jetStreamFeed, runWorker } from '@kulkutie/service';
import { openJudge, ValidationController } from './validation.controller';

await runWorker(
  'validation',
  ValidationController,
  jetStreamFeed(streamPlans.decoded, (shift) => shift.state(openJudge)),
);
