import { applyDecorators, HttpCode, Post } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import type { Shape } from '@kulkutie/api-types';
import { API, Does } from '../http/decorators';
import { ANY_TEXT, InQuery } from '../http/parameter-types';

export class SenderQuery {
  @InQuery(ANY_TEXT, "The sender's name. By default the token's, or `http`.") sender?: string;
}

/** `/docs` has no box for a body with no example. A real one could be sent to passengers by one click. */
const BLANK = { example: '' };
const BODY = {
  required: true,
  description: 'One message, an array or JSON Lines; or XML or CSV, for the kinds that have them.',
  content: { 'application/json': BLANK, 'application/xml': BLANK, 'text/csv': BLANK },
};

export const TakesMessages = (path: string, summary: string, shape: Shape): MethodDecorator =>
  applyDecorators(Post(API + path), HttpCode(200), ApiOperation({ requestBody: BODY }), Does(summary, shape));
