import { ALL } from '@kulkutie/contracts';
import { streamPlans } from '@kulkutie/messaging';
import { jetStreamFeed, runWorker } from '@kulkutie/service';
import { MikuController, openDesk } from './miku.controller';

await runWorker(
  'miku',
  MikuController,
  jetStreamFeed(
    (settings) => streamPlans.out(settings, ALL),
    (shift) => shift.state(openDesk),
  ),
);
