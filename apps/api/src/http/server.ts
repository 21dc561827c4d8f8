import fastifyCompress from '@fastify/compress';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { requireAccessBeyondLoopback } from '@kulkutie/access';
import { messageOf, UserError } from '@kulkutie/errors';
import { nestLogger, type Service, type Stop } from '@kulkutie/runtime';
import { httpTlsOf } from '@kulkutie/settings';
import { Gate } from '../access/gate';
import { refusalOfForeignPage, refusalOfProxied } from '../access/own-origin';
import { PassengerRoutes } from '../access/passenger-routes';
import { apiModule } from '../api.module';
import { serveDocs } from '../openapi/document';
import { serveConsoleFiles } from '../platform/console-files';
import { Refusal, sendProblem } from './problem';
import { consolePolicy, DOCS_POLICY, SECURITY_HEADERS } from './security-headers';
import { limitUnreadAnswers } from './unread-answers';

/** For a whole request to arrive: 64 MiB at about 2 Mbit/s. */
const REQUEST_MS = 300_000;

export async function serveHttp(service: Service): Promise<Stop> {
  const { settings, logger } = service;
  requireAccessBeyondLoopback(settings);
  const tls = httpTlsOf(settings);
  const adapter = new FastifyAdapter({
    ...(tls && { https: tls }),
    trustProxy: settings.trustedProxies,
    requestTimeout: REQUEST_MS,
    return503OnClosing: false,
    // A machine that stalls during the start is no reason to give up.
    pluginTimeout: 0,
    // A long path parameter gets its own refusal, not a 404.
    routerOptions: { maxParamLength: 16_384, ignoreTrailingSlash: true },
    frameworkErrors: (_error: Error, _request: unknown, reply: unknown) => refuseUrl(reply as FastifyReply),
  });
  const app = await NestFactory.create<NestFastifyApplication>(apiModule(service), adapter, {
    logger: nestLogger(logger),
    bodyParser: false,
    abortOnError: false,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  const draining = new AbortController();
  const [gate, passengerRoutes] = [app.get(Gate), app.get(PassengerRoutes)];
  screenRequests(fastify, draining.signal, consolePolicy(settings.oidcIssuer), (request) =>
    gate.isOn || passengerRoutes.isPublic(request) || passengerRoutes.allowedOrigin(request)
      ? undefined
      : (refusalOfForeignPage(request.raw) ?? refusalOfProxied(request.raw)),
  );
  fastify.addHook('onRequest', (request) => gate.meet(request));
  await passengerRoutes.serve(fastify, (request) => gate.holder(request) !== undefined);
  leaveBodiesUnread(fastify);
  limitUnreadAnswers(fastify);
  await fastify.register(fastifyCompress, {
    encodings: ['gzip'],
    globalDecompression: false,
    threshold: 4096,
    zlibOptions: { level: 1 },
  });
  await serveConsoleFiles(fastify);
  serveDocs(app);

  await app.init();
  await app.listen(settings.httpPort, settings.host).catch((error: unknown) => {
    throw new UserError(`--http-port ${settings.httpPort} cannot be used: ${messageOf(error)}`);
  });
  logger.info({ url: (await app.getUrl()).replace(/^http:/, tls ? 'https:' : 'http:') }, 'listening');
  service.health.setRole('working');
  return () => {
    draining.abort();
    return app.close();
  };
}

/** The router's own refusal comes before any hook. */
function refuseUrl(reply: FastifyReply): void {
  sendProblem(reply.headers(SECURITY_HEADERS), new Refusal(400, 'the URL has a faulty % escape'));
}

function screenRequests(
  fastify: FastifyInstance,
  draining: AbortSignal,
  policy: string,
  refusalOf: (request: FastifyRequest) => Refusal | undefined,
): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.headers(SECURITY_HEADERS);
    reply.header(
      'content-security-policy',
      request.routeOptions.url?.startsWith('/docs') ? DOCS_POLICY : policy,
    );
    const refusal = draining.aborted
      ? new Refusal(503, 'this api service is stopping; try again')
      : refusalOf(request);
    if (refusal) sendProblem(reply, refusal);
    else done();
  });
  // A connection that stayed open after its last answer would hold up the stop.
  fastify.addHook('onSend', (_request, reply, _payload, done) => {
    if (draining.aborted) reply.header('connection', 'close');
    done();
  });
}

/** The format is told from the content, and nothing is read before the caller is known. */
function leaveBodiesUnread(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
}
