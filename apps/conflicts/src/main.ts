import { runWorker } from '@kulkutie/runtime';
import { ConflictsModule } from './conflicts.module';

await runWorker('conflicts', ConflictsModule);
