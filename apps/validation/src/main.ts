import { runWorker } from '@kulkutie/runtime';
import { ValidationModule } from './validation.module';

await runWorker('validation', ValidationModule);
