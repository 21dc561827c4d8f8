import { FactProjection } from '@kulkutie/alerting';
import { setAside, startService, startWorker } from '@kulkutie/runtime';
import { ConflictsModule } from './conflicts.module';
import { keepCurrent } from './keep-current';

await startService('conflicts', async (context) => {
  const facts = new FactProjection({
    folder: context.settings.data,
    log: () => context.log(),
    setAside: (id, error) => setAside(context, id, error),
  });
  const stopFacts = await keepCurrent(facts, context);
  const stopWorker = startWorker(context, ConflictsModule, [{ provide: FactProjection, useValue: facts }]);
  return () => stopWorker().then(stopFacts);
});
