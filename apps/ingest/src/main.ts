import { runWorker } from '@kulkutie/runtime';
import { IngestModule } from './ingest.module';

await runWorker('ingest', IngestModule);
