import { runWorker } from '@kulkutie/runtime';
import { RoutingModule } from './routing.module';

await runWorker('routing', RoutingModule);
