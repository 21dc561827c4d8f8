import 'reflect-metadata';
import { LogWatch, startService } from '@kulkutie/runtime';
import { serveHttp } from './http/server';

await startService('api', (service) => {
  void new LogWatch(service).run(new AbortController().signal, () => undefined);
  return serveHttp(service);
});
