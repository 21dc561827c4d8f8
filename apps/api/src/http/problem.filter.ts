import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Inject } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import { Archived, EventMissing, ModelsUnavailable } from '@kulkutie/read-models';
import { LOGGER, type Logger } from '@kulkutie/runtime';
import { isConsolePage, sendConsolePage } from '../platform/console-files';
import { Records } from '../reads/records';
import { Refusal, sendProblem } from './problem';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Records) private readonly records: Records,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    if (reply.raw.headersSent) reply.raw.destroy();
    else if (isNotFound(error) && isConsolePage(request)) sendConsolePage(reply);
    else sendProblem(reply, this.refusalOf(error, request));
  }

  private refusalOf(error: unknown, request: FastifyRequest): Refusal {
    if (error instanceof Refusal) return error;
    if (isNotFound(error))
      return new Refusal(404, `there is no such ${request.method} route; /docs lists them all`);
    if (error instanceof ModelsUnavailable) return new Refusal(503, error.message);
    if (error instanceof Archived) return new Refusal(410, error.message);
    if (error instanceof EventMissing) return new Refusal(500, error.message);
    if (error instanceof UserError) return new Refusal(400, error.message);
    if (/^(ENOSPC|EDQUOT)$/.test(codeOf(error))) {
      return new Refusal(503, "the api service's disk is full; sending again later is safe");
    }
    const status =
      error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
    if (status === 415)
      return new Refusal(415, 'Content-Type is not of the form type/subtype; it may be left out');
    if (status !== undefined && status < 500) return new Refusal(status, messageOf(error));

    // The route's pattern is logged, not the URL, which is the caller's text.
    this.logger.error({ route: request.routeOptions.url, err: error }, 'a request failed');
    return this.records.recoverFrom(error)
      ? new Refusal(503, 'the read models are being mended; try again')
      : new Refusal(500, "the request failed; the api service's log has the cause");
  }
}

function isNotFound(error: unknown): boolean {
  return error instanceof HttpException && error.getStatus() === 404;
}
