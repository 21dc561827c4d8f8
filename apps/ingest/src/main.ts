import { ensureStream, streamPlans } from '@kulkutie/messaging';
import { jetStreamFeed, runWorker } from '@kulkutie/service';
import { IngestController } from './ingest.controller';

await runWorker(
  'ingest',
  IngestController,
  jetStreamFeed(streamPlans.in, ({ context }) =>
    ensureStream(context.jsm, streamPlans.decoded(context.settings)),
  ),
);
