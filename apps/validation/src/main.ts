import { Transport } from '@nestjs/microservices';
import { lastingOptionsOf } from '@kulkutie/nats';
import { runWorker } from '@kulkutie/runtime';
import { ValidationModule } from './validation.module';

await runWorker('validation', ValidationModule, (settings) => ({
  transport: Transport.NATS,
  options: lastingOptionsOf(settings, 'validation'),
}));
