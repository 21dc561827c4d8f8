import { type NestInterceptor, type Type, ValidationPipe } from '@nestjs/common';
import { instanceToPlain, plainToInstance } from 'class-transformer';
import { getMetadataStorage, validate } from 'class-validator';
import type { FastifyReply } from 'fastify';
import { faultsOf, quote } from '@kulkutie/basics';
import { Refusal } from './problem';

export const parameterPipe = new ValidationPipe({
  transform: true,
  whitelist: true,
  // Nest would import the whole of these, which a bundle does not hold.
  validatorPackage: { validate },
  transformerPackage: { plainToInstance, classToPlain: instanceToPlain },
  validationError: { target: true },
  exceptionFactory: (errors) =>
    new Refusal(
      400,
      faultsOf(errors)
        .map(({ message }) => message)
        .join('. '),
    ),
});

/** Unknown parameters pass, as in Digitraffic. But `asof` would quietly give today's answer for the past's. */
export const unknownParameters: NestInterceptor = {
  intercept(context, next) {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { query, params } = reply.request as { query: object; params: object };
    const dtos: Type[] = Reflect.getMetadata(
      'design:paramtypes',
      context.getClass().prototype,
      context.getHandler().name,
    );
    const known = dtos
      .flatMap((dto) => getMetadataStorage().getTargetValidationMetadatas(dto, '', false, false))
      .map(({ propertyName }) => propertyName)
      .filter((name) => !(name in params));
    const unknown = Object.keys(query).filter((name) => !known.includes(name));
    for (const name of unknown) {
      const meant = known.find((one) => one.toLowerCase() === name.toLowerCase().replace(/[-_]/g, ''));
      if (meant) throw new Refusal(400, `there is no parameter ${quote(name)}; write ${meant}`);
    }
    // Escaped as in a URL, and cut to a size that proxies pass.
    const names = unknown.slice(0, 10).map((name) => encodeURIComponent(name.slice(0, 32).toWellFormed()));
    if (names.length > 0) reply.header('kulkutie-ignored-parameters', names.join(', '));
    return next.handle();
  },
};
