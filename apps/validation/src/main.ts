import { streamPlans } from '@kulkutie/nats';
import { jetStreamFeed, runWorker } from '@kulkutie/runtime';
import { openJudge, ValidationController } from './validation.controller';

await runWorker(
  'validation',
  ValidationController,
  jetStreamFeed(streamPlans.decoded, (shift) => shift.state(openJudge)),
);
