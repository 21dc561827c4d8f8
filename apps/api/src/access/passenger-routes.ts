import fastifyCors from '@fastify/cors';
import fastifyRateLimit from '@fastify/rate-limit';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Refusal, sendProblem } from '../http/problem';

const CORS = {
  methods: 'GET, HEAD',
  exposedHeaders: 'etag, link, retry-after, kulkutie-warning',
  maxAge: 7200,
};

declare module 'fastify' {
  interface FastifyContextConfig {
    readonly passengers?: 'answer' | 'stream';
  }
}

/** What `--public`, `--cors-origins` and a screen's token open: the routes marked `@ForPassengers()`, and nothing else. */
@Injectable()
export class PassengerRoutes {
  /** How many streams each address has open with no token. */
  private readonly streams = new Map<string, number>();

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  isPublic(request: FastifyRequest): boolean {
    return this.settings.public && this.includes(request);
  }

  /** The value of `Access-Control-Allow-Origin`, if the asking page may read the answer. */
  allowedOrigin(request: FastifyRequest): string | undefined {
    const { corsOrigins = this.settings.public ? ['*'] : [] } = this.settings;
    if (!this.includes(request)) return undefined;
    return corsOrigins.find((origin) => origin === '*' || origin === request.headers.origin);
  }

  /** Adds CORS, and the limits of those that `hasToken` does not know. */
  async serve(fastify: FastifyInstance, hasToken: (request: FastifyRequest) => boolean): Promise<void> {
    const { public: isOpen, corsOrigins, publicRate } = this.settings;
    if (!isOpen && !corsOrigins) return;
    fastify.addHook('onRoute', ({ method, url, config }) => {
      // The browser's preflight is a passenger route too.
      if (method === 'GET' && config?.passengers)
        fastify.options(url, { config: { passengers: 'answer' } }, () => '');
    });
    await fastify.register(fastifyCors, {
      delegator: async (request: FastifyRequest) => ({
        ...CORS,
        origin: this.allowedOrigin(request) ?? false,
      }),
    });
    if (!isOpen) return;
    await fastify.register(fastifyRateLimit, { global: false });
    const count = fastify.createRateLimit({ max: publicRate, timeWindow: 60_000 });
    fastify.addHook('onRequest', async (request, reply) => {
      if (!this.includes(request) || hasToken(request)) return;
      const used = await count(request);
      if (used.isAllowed || !used.isExceeded) return this.limitStreams(request, reply);
      const detail = `an address may ask ${publicRate} times a minute with no token; wait ${used.ttlInSeconds} seconds`;
      return sendProblem(reply.header('retry-after', used.ttlInSeconds), new Refusal(429, detail));
    });
  }

  /** A stream counts once toward the rate, so in time one address could take the room of all screens. */
  private limitStreams({ ip, routeOptions }: FastifyRequest, reply: FastifyReply): FastifyReply | undefined {
    // A client that has left already brings no `close`.
    if (routeOptions.config.passengers !== 'stream' || reply.raw.destroyed) return;
    const [open, most] = [this.streams.get(ip) ?? 0, Math.ceil(this.settings.publicRate / 2)];
    if (open >= most)
      return sendProblem(reply, new Refusal(429, `an address may keep ${most} streams open with no token`));
    this.streams.set(ip, open + 1);
    reply.raw.once('close', () => {
      const left = (this.streams.get(ip) ?? 0) - 1;
      if (left > 0) this.streams.set(ip, left);
      else this.streams.delete(ip);
    });
    return undefined;
  }

  /** `asOf` replays the past, which is the audit's business. */
  includes({ routeOptions, query }: FastifyRequest): boolean {
    return routeOptions.config.passengers !== undefined && !(query as { asOf?: string }).asOf;
  }
}
