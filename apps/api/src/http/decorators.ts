import { applyDecorators, Get, Header, SetMetadata } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import {
  ApiExtension,
  ApiOperation,
  ApiProduces,
  ApiResponse,
  ApiSecurity,
  getSchemaPath,
} from '@nestjs/swagger';
import type { Role } from '@kulkutie/access';
import { isClass, type Shape } from '@kulkutie/api-types';

export const API = '/api/v1';
export const EVENT_STREAM = 'text/event-stream';
export const PROBLEM = { 'application/problem+json': { schema: { $ref: getSchemaPath('Problem') } } };

/** A token must have one of these roles, when access control is on. */
export function Needs(...roles: Role[] | ['nothing']): MethodDecorator {
  const ways = roles.map((role) => ApiSecurity('token', role === 'nothing' ? [] : [role]));
  return applyDecorators(SetMetadata(Needs, roles), ...ways, ApiSecurity({}));
}

/**
 * Marks passenger information, which a screen's token may read, and `--public` opens to all.
 * Such a route gives no original, no notification's free text and no operator's name or reason.
 */
export function ForPassengers(passengers: 'answer' | 'stream' = 'answer'): MethodDecorator {
  return applyDecorators(RouteConfig({ passengers }), ApiExtension('x-passenger-route', true));
}

export function Answers(status: number, description: string, shape: Shape): MethodDecorator {
  return ApiResponse({ status, description, ...(isClass(shape) ? { type: shape } : { schema: shape }) });
}

export function Refuses(status: number, description: string): MethodDecorator {
  return ApiResponse({ status, description, content: PROBLEM });
}

export function Does(summary: string, shape: Shape, mediaType?: string): MethodDecorator {
  return applyDecorators(
    ApiOperation({ summary }),
    Answers(200, 'The answer.', shape),
    ...(mediaType ? [Header('content-type', mediaType), ApiProduces(mediaType.replace(/;.*/, ''))] : []),
  );
}

export function Read(path: string, summary: string, shape: Shape, mediaType?: string): MethodDecorator {
  return applyDecorators(Get(API + path), Needs('reader'), Does(summary, shape, mediaType));
}
