import type { FastifyInstance } from 'fastify';
import { openApiDocument, type Sections } from './document';
import { docsPage, PAGE_STYLE } from './page';

/** The docs say nothing of the traffic, so they need no token. */
export function serveDocs(fastify: FastifyInstance, sections: Sections): void {
  fastify.get('/docs', (_request, reply) => reply.type('text/html; charset=utf-8').send(docsPage(sections)));
  fastify.get('/docs/style.css', (_request, reply) => reply.type('text/css').send(PAGE_STYLE));
  fastify.get('/docs/openapi.json', (_request, reply) => reply.send(openApiDocument(sections)));
}
