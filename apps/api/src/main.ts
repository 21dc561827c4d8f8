import 'reflect-metadata';
import { LogWatch, startService } from '@kulkutie/runtime';
import { serveHttp } from './http/server';

await startService('api', (context) => {
  void new LogWatch(context).run(new AbortController().signal, () => undefined);
  return serveHttp(context);
});
