import { runWorker } from '@kulkutie/service';
import { logFeed } from './log-feed';
import { RoutingController } from './routing.controller';

await runWorker('routing', RoutingController, logFeed);
