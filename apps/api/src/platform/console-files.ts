import { existsSync } from 'node:fs';
import { sep } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { packageFile } from '@kulkutie/settings';
import { Refusal, sendProblem } from '../http/problem';

const FOLDER = packageFile('dist', 'console');

export async function serveConsoleFiles(fastify: FastifyInstance): Promise<void> {
  await fastify.register(fastifyStatic, {
    root: FOLDER,
    suppressWarning: true,
    cacheControl: false,
    setHeaders(reply, path) {
      // An asset's name holds a hash of its content.
      const lasting = path.startsWith(`${FOLDER}${sep}assets${sep}`);
      reply.header('cache-control', lasting ? 'max-age=31536000, immutable' : 'no-cache');
    },
  });
}

/** The console has its own paths, such as `/stations/PSL`, and a browser may open any of them first. */
export function isConsolePage({ method, url, headers }: FastifyRequest): boolean {
  const wantsPage = url === '/' || headers.accept?.includes('text/html') === true;
  return (method === 'GET' || method === 'HEAD') && wantsPage && !/^\/(api|assets|docs|health)\b/.test(url);
}

export function sendConsolePage(reply: FastifyReply): void {
  if (existsSync(`${FOLDER}${sep}index.html`)) reply.code(200).sendFile('index.html');
  else sendProblem(reply, new Refusal(404, 'the console is not built; run `npm run build`'));
}
