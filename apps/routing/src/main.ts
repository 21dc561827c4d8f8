import { runWorker } from '@kulkutie/runtime';
import { logFeed } from './log-feed';
import { RoutingController } from './routing.controller';

await runWorker('routing', RoutingController, logFeed);
