import fastifyRateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Settings } from '@kulkutie/settings';
import { Refusal, sendProblem } from '../http/problem';
import type { RouteSpec } from '../http/route';

const EXPOSED_HEADERS = 'etag, link, retry-after, kulkutie-warning, kulkutie-ignored-parameters';

/** What `--public` and `--cors-origins` open: the routes marked `@ForPassengers()`, and nothing else. */
export class PassengerRoutes {
  private readonly paths: ReadonlySet<string | undefined>;

  constructor(
    private readonly settings: Settings,
    routes: readonly RouteSpec[],
  ) {
    this.paths = new Set(routes.filter(({ forPassengers }) => forPassengers).map(({ path }) => path));
  }

  isPublic(request: FastifyRequest): boolean {
    return this.settings.public && this.includes(request);
  }

  /** The value of `Access-Control-Allow-Origin`, if the asking page may read the answer. */
  allowedOrigin(request: FastifyRequest): string | undefined {
    const { corsOrigins = this.settings.public ? ['*'] : [] } = this.settings;
    if (!this.includes(request)) return undefined;
    return corsOrigins.find((origin) => origin === '*' || origin === request.headers.origin);
  }

  /** Adds CORS, and the rate limit of those that `hasToken` does not know. */
  async serve(fastify: FastifyInstance, hasToken: (request: FastifyRequest) => boolean): Promise<void> {
    const { public: isOpen, corsOrigins, publicRate } = this.settings;
    if (!isOpen && !corsOrigins) return;
    await fastify.register(fastifyRateLimit, { global: false });
    const count = fastify.createRateLimit({ max: publicRate, timeWindow: 60_000 });
    fastify.addHook('onRequest', async (request, reply) => {
      if (!this.includes(request)) return;
      const origin = this.allowedOrigin(request);
      if (origin !== '*') reply.header('vary', 'origin');
      if (origin)
        reply.headers({
          'access-control-allow-origin': origin,
          'access-control-expose-headers': EXPOSED_HEADERS,
        });
      const used = isOpen && !hasToken(request) ? await count(request) : undefined;
      if (!used || used.isAllowed || !used.isExceeded) return;
      const detail = `an address may ask ${publicRate} times a minute with no token; wait ${used.ttlInSeconds} seconds`;
      return sendProblem(reply.header('retry-after', used.ttlInSeconds), new Refusal(429, detail));
    });
    for (const path of this.paths) fastify.options(path as string, answerPreflight);
  }

  /** `asOf` replays the past, which is the audit's business. */
  private includes({ routeOptions, query }: FastifyRequest): boolean {
    return this.paths.has(routeOptions.url) && !(query as { asOf?: string }).asOf;
  }
}

function answerPreflight({ headers }: FastifyRequest, reply: FastifyReply): void {
  reply.code(204).headers({
    'access-control-allow-methods': 'GET, HEAD',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    'access-control-max-age': 7200,
  });
  reply.send();
}
