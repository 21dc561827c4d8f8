import 'reflect-metadata';
import { startService } from '@kulkutie/service';
import { serveHttp } from './http/server';

await startService('api', serveHttp);
