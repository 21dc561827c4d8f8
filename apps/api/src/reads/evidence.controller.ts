import { Controller, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  CannotSign,
  makePack,
  packAsHtml,
  type PackSubject,
  packText,
  PAGE_POLICY,
} from '@kulkutie/evidence';
import { ServiceContext } from '@kulkutie/runtime';
import type { ParameterName } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { API, Route } from '../http/route';
import { ref } from '../openapi/schema-forms';
import { Records } from './records';

function Pack(path: string, whose: string, query: readonly ParameterName[] = []): MethodDecorator {
  return Route({
    method: 'get',
    path: `${API}/evidence${path}`,
    summary: `A signed evidence pack of ${whose}`,
    needs: 'reader',
    query: [...query, 'format'],
    answer: ref('EvidencePack'),
    problems: { 409: 'The platform cannot sign, as when the log is no longer the one that it has signed' },
  });
}

@Controller()
export class EvidenceController {
  /** A pack is made in memory, so they are made one at a time. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    @Inject(Records) private readonly records: Records,
    @Inject(ServiceContext) private readonly context: ServiceContext,
  ) {}

  @Pack('/trains/:date/:train', 'a train run')
  train(
    @Asked() question: Question<'date' | 'train'>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return this.answer({ train: question.train, date: question.date }, question, reply);
  }

  @Pack('/stations/:station', 'a station. By default over the last 24 hours', ['from', 'to'])
  station(
    @Asked() question: Question<'station'>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return this.answer({ station: question.station, from: question.from, to: question.to }, question, reply);
  }

  @Pack('/notifications/:notification', 'a notification')
  notification(
    @Asked() question: Question<'notification'>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return this.answer({ notification: question.notification }, question, reply);
  }

  private async answer(
    subject: PackSubject,
    { format = 'json' }: Question,
    reply: FastifyReply,
  ): Promise<string> {
    if (format !== 'json' && format !== 'html')
      throw new Refusal(400, `format is "${format}"; a pack is json or html`);
    const { records, context } = this;
    const making = this.queue.then(async () =>
      makePack(
        { settings: context.settings, view: await records.view({}), log: await records.log() },
        subject,
      ),
    );
    this.queue = making.then(
      () => undefined,
      () => undefined,
    );
    const pack = await making.catch((error: unknown) => {
      if (!(error instanceof CannotSign)) throw error;
      context.logger.error(error.message);
      throw new Refusal(409, error.message);
    });
    if (!pack) throw new Refusal(404, 'the log has nothing about this');
    reply.type(`${format === 'html' ? 'text/html' : 'application/json'}; charset=utf-8`);
    if (format === 'json') return packText(pack);
    reply.header('content-security-policy', `${PAGE_POLICY}; frame-ancestors 'none'`);
    return packAsHtml(pack);
  }
}
