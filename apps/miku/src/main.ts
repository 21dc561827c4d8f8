import { runWorker } from '@kulkutie/runtime';
import { MikuModule } from './miku.module';

await runWorker('miku', MikuModule);
