import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Caller, Callers, hasRole, lackOfRole, type Refused, type Role } from '@kulkutie/access';
import { quote } from '@kulkutie/basics';
import { checkName } from '@kulkutie/client';
import { REPAIR_SENDER, repairBy } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { LOGGER, type Logger, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { Needs } from '../http/decorators';
import { Refusal } from '../http/problem';
import { PassengerRoutes } from './passenger-routes';

const DEFAULT_SENDER = 'http';
const NO_TOKEN: Refused = {
  refusal: 'access control is on; send a token as `Authorization: Bearer <token>`',
};

/** Decides who may use a route. With access control off, anyone who can reach it may. */
@Injectable()
export class Gate extends Callers implements CanActivate {
  private readonly found = new WeakMap<FastifyRequest, Caller | Refused>();

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) logger: Logger,
    @Inject(PassengerRoutes) private readonly passengerRoutes: PassengerRoutes,
  ) {
    super(settings, (problem) => logger.error(problem));
  }

  get isOn(): boolean {
    return this.file !== undefined;
  }

  /** Learns who calls. It comes first for each request, and again while a stream is open. */
  async meet(request: FastifyRequest): Promise<void> {
    const token = /^Bearer +(\S+) *$/i.exec(request.headers.authorization ?? '')?.[1];
    if (token && this.isOn) this.found.set(request, await this.identify(token));
  }

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const needs: (Role | 'nothing')[] = this.passengerRoutes.includes(request)
      ? ['screen']
      : (Reflect.getMetadata(Needs, context.getHandler()) ?? ['operator']);
    if (this.passengerRoutes.isPublic(request)) return true;
    if (needs.some((role) => role === 'nothing' || this.allows(request, role))) return true;
    const found = this.found.get(request) ?? NO_TOKEN;
    if ('refusal' in found) throw new Refusal(found.mayPass ? 503 : 401, found.refusal);
    throw new Refusal(403, lackOfRole(found, needs as Role[]));
  }

  allows(request: FastifyRequest, role: Role): boolean {
    const holder = this.holder(request);
    return holder ? hasRole(holder, role) : !this.isOn;
  }

  holder(request: FastifyRequest): Caller | undefined {
    const found = this.found.get(request);
    return found && 'name' in found ? found : undefined;
  }

  /** Why the token that was sent does not count. */
  refusalOf(request: FastifyRequest): string | undefined {
    const found = this.found.get(request);
    return found && 'refusal' in found ? found.refusal : undefined;
  }

  /** A caller sends under its own name alone, so that the record says who did. */
  senderOf(request: FastifyRequest, asked: string | undefined): string {
    const { by, name = asked ?? DEFAULT_SENDER } = this.holder(request) ?? {};
    if (asked === undefined || asked === name) return asSenderName(name);
    if (by === 'person' && asked === REPAIR_SENDER) return repairBy(name);
    throw new Refusal(403, `the ${by} ${quote(name)} may not send as ${quote(asked)}; leave out sender`);
  }
}

export function asSenderName(name: string): string {
  try {
    return checkName('sender', name);
  } catch (error) {
    throw new Refusal(400, messageOf(error));
  }
}
