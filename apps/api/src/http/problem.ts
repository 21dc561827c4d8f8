import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Problem } from '@kulkutie/api-types';

/** An answer other than success. The message names the thing, the cause and the way out. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
    /** More members for the problem's body. */
    readonly more?: object,
  ) {
    super(detail);
  }
}

const RETRY_AFTER_SECONDS = 2;

export function sendProblem(reply: FastifyReply, { status, message, more }: Refusal): FastifyReply {
  const problem: Problem = {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    detail: message,
  };
  if (status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  return reply
    .code(status)
    .type('application/problem+json; charset=utf-8')
    .send(JSON.stringify({ ...problem, ...more }));
}
