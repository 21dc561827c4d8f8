import { ensureStream, streamPlans } from '@kulkutie/nats';
import { jetStreamFeed, runWorker } from '@kulkutie/runtime';
import { IngestController } from './ingest.controller';

await runWorker(
  'ingest',
  IngestController,
  jetStreamFeed(streamPlans.in, ({ context }) =>
    ensureStream(context.jsm, streamPlans.decoded(context.settings)),
  ),
);
