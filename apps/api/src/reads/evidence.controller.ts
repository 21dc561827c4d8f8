import { applyDecorators, Controller, Inject, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { ref } from '@kulkutie/api-types';
import {
  CannotSign,
  makePack,
  packAsHtml,
  type PackSubject,
  packText,
  PAGE_POLICY,
} from '@kulkutie/evidence';
import { LOGGER, type Logger, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Read, Refuses } from '../http/decorators';
import { InQuery, oneOf } from '../http/parameter-types';
import { NotificationPath, RunPath, Span, StationPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Records } from './records';

class PackQuery {
  @InQuery(oneOf(['json', 'html']), 'By default json.') format?: 'json' | 'html';
}

const Pack = (path: string, whose: string): MethodDecorator =>
  applyDecorators(
    Read(`/evidence${path}`, `A signed evidence pack of ${whose}`, ref('EvidencePack')),
    Refuses(409, 'The platform cannot sign, as when the log is no longer the one that it has signed'),
  );

@ApiTags('Audit and rejections')
@Controller()
export class EvidenceController {
  /** A pack is made in memory, so they are made one at a time. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    @Inject(Records) private readonly records: Records,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  @Pack('/trains/:date/:train', 'a train run')
  train(
    @Param() { train, date }: RunPath,
    @Query() query: PackQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.answer({ train, date }, query, reply);
  }

  @Pack('/stations/:station', 'a station. By default over the last 24 hours')
  station(
    @Param() { station }: StationPath,
    @Query() { from, to }: Span,
    @Query() query: PackQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.answer({ station, from, to }, query, reply);
  }

  @Pack('/notifications/:notification', 'a notification')
  notification(
    @Param() { notification }: NotificationPath,
    @Query() query: PackQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.answer({ notification }, query, reply);
  }

  private async answer(subject: PackSubject, { format }: PackQuery, reply: FastifyReply): Promise<void> {
    const { records, settings } = this;
    const making = this.queue.then(async () =>
      makePack({ settings, view: await records.view({}), log: await records.log() }, subject),
    );
    this.queue = making.then(
      () => undefined,
      () => undefined,
    );
    const pack = await making.catch((error: unknown) => {
      if (!(error instanceof CannotSign)) throw error;
      this.logger.error(error.message);
      throw new Refusal(409, error.message);
    });
    if (!pack) throw new Refusal(404, 'the log has nothing about this');
    if (format !== 'html') return reply.type('application/json; charset=utf-8').send(packText(pack));
    reply.header('content-security-policy', `${PAGE_POLICY}; frame-ancestors 'none'`);
    return reply.type('text/html; charset=utf-8').send(packAsHtml(pack));
  }
}
