import { applyDecorators, HttpCode, Post } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { API } from '../http/decorators';
import { Optional, Text } from '../http/parameter-forms';

export class SenderQuery {
  @Optional("The sender's name. By default the token's, or `http`.") @Text() sender?: string;
}

const BODY = {
  required: true,
  description: 'One message, an array or JSON Lines; or XML or CSV, for the kinds that have them.',
  content: { 'application/json': {}, 'application/xml': {}, 'text/csv': {} },
};

export const TakesMessages = (path: string): MethodDecorator =>
  applyDecorators(Post(API + path), HttpCode(200), ApiOperation({ requestBody: BODY }));
