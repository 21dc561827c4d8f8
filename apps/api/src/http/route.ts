import { applyDecorators, Delete, Get, HttpCode, Post, Put, SetMetadata } from '@nestjs/common';
import type { Schema } from '../openapi/schema-forms';
import type { ParameterName } from './parameters';

export const API = '/api/v1';
const ROUTE = 'kulkutie:route';
const METHODS = { get: Get, post: Post, put: Put, delete: Delete };

/** All that is said of a route, in one place: it decides access, the parameters that are read, and the docs. */
export interface RouteSpec {
  readonly method: keyof typeof METHODS;
  /** From the root, with `:name` for a parameter. */
  readonly path: string;
  readonly summary: string;
  /** The role that a token must have, when access control is on. */
  readonly needs: 'nothing' | 'reader' | 'sender' | 'operator';
  /** Set by `@ForPassengers()`. */
  readonly forPassengers?: true;
  readonly query?: readonly ParameterName[];
  readonly answer: Schema;
  /** By default JSON. */
  readonly mediaType?: string;
  /** Other statuses that come with the same kind of answer. */
  readonly alsoAnswers?: Readonly<Record<number, string>>;
  /** Statuses of this route's own that come with a problem. */
  readonly problems?: Readonly<Record<number, string>>;
}

export function Route(spec: RouteSpec): MethodDecorator {
  return applyDecorators(METHODS[spec.method](spec.path), HttpCode(200), SetMetadata(ROUTE, spec));
}

/** A route under `/api/v1` that answers from the read models, and so takes `asOf`. */
export function Read(
  path: string,
  summary: string,
  answer: Schema,
  query: readonly ParameterName[] = [],
  mediaType?: string,
): MethodDecorator {
  return Route({
    method: 'get',
    path: API + path,
    summary,
    needs: 'reader',
    query: [...query, 'asOf'],
    answer,
    mediaType,
  });
}

/**
 * Marks passenger information, which `--public` opens to all. Write it above `@Route` or `@Read`.
 * Such a route gives no original, no notification's free text and no operator's name or reason.
 */
export function ForPassengers(): MethodDecorator {
  return (_target, _name, { value }) => {
    const handler = value as object;
    Reflect.defineMetadata(ROUTE, { ...specOf(handler), forPassengers: true }, handler);
  };
}

export function specOf(handler: object): RouteSpec {
  return Reflect.getMetadata(ROUTE, handler) as RouteSpec;
}

export function pathParametersOf({ path }: RouteSpec): ParameterName[] {
  return [...path.matchAll(/:(\w+)/g)].map((match) => match[1] as ParameterName);
}
