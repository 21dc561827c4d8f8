import 'reflect-metadata';
import { startService } from '@kulkutie/runtime';
import { serveHttp } from './http/server';

await startService('api', serveHttp);
