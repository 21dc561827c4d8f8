import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type AccessFile, hasRole, holderOf, openAccess, type Role, type Token } from '@kulkutie/access';
import { quote } from '@kulkutie/basics';
import { checkName } from '@kulkutie/client';
import { messageOf } from '@kulkutie/errors';
import { LOGGER, type Logger, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Needs } from '../http/decorators';
import { Refusal } from '../http/problem';
import { PassengerRoutes } from './passenger-routes';

const DEFAULT_SENDER = 'http';

/** Decides who may use a route. With access control off, anyone who can reach it may. */
@Injectable()
export class Gate implements CanActivate {
  readonly file: AccessFile | undefined;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) logger: Logger,
    @Inject(PassengerRoutes) private readonly passengerRoutes: PassengerRoutes,
  ) {
    this.file = openAccess(settings, (problem) => logger.error(problem));
  }

  get isOn(): boolean {
    return this.file !== undefined;
  }

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const needs: (Role | 'nothing')[] = this.passengerRoutes.includes(request)
      ? ['screen']
      : (Reflect.getMetadata(Needs, context.getHandler()) ?? ['operator']);
    if (this.passengerRoutes.isPublic(request)) return true;
    if (needs.some((role) => role === 'nothing' || this.allows(request, role))) return true;
    const holder = this.holder(request);
    if (holder)
      throw new Refusal(403, `the token ${quote(holder.name)} does not have the ${needs.join(' or ')} role`);
    throw new Refusal(
      401,
      request.headers.authorization === undefined
        ? 'access control is on; send a token as `Authorization: Bearer <token>`'
        : 'the token is not known, or has been removed',
    );
  }

  allows(request: FastifyRequest, role: Role): boolean {
    const holder = this.holder(request);
    return holder ? hasRole(holder, role) : !this.isOn;
  }

  holder(request: FastifyRequest): Token | undefined {
    return this.file && holderOf(this.file.current, request.headers.authorization);
  }

  /** A token sends under its own name alone, so that the record says who did. */
  senderOf(request: FastifyRequest, asked: string | undefined): string {
    const name = this.holder(request)?.name ?? asked ?? DEFAULT_SENDER;
    if (asked === undefined || asked === name) return asSenderName(name);
    throw new Refusal(403, `the token ${quote(name)} may not send as ${quote(asked)}; leave out sender`);
  }
}

export function asSenderName(name: string): string {
  try {
    return checkName('sender', name);
  } catch (error) {
    throw new Refusal(400, messageOf(error));
  }
}
