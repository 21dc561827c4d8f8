import { ALL } from '@kulkutie/contracts';
import { streamPlans } from '@kulkutie/nats';
import { jetStreamFeed, runWorker } from '@kulkutie/runtime';
import { MikuController, openDesk } from './miku.controller';

await runWorker(
  'miku',
  MikuController,
  jetStreamFeed(
    (settings) => streamPlans.out(settings, ALL),
    (shift) => shift.state(openDesk),
  ),
);
