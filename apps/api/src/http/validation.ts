import { type NestInterceptor, type Type, ValidationPipe } from '@nestjs/common';
import { instanceToPlain, plainToInstance } from 'class-transformer';
import { getMetadataStorage, validate } from 'class-validator';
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

/** What jQuery and its like add, to get past caches. */
const CACHE_BUSTER = '_';

/** A mistyped filter would give everything, and a mistyped `asOf` today's answer for the past's. Digitraffic refuses them too. */
export const unknownParameters: NestInterceptor = {
  intercept(context, next) {
    const { query, params } = context.switchToHttp().getRequest<{ query: object; params: object }>();
    const dtos: Type[] = Reflect.getMetadata(
      'design:paramtypes',
      context.getClass().prototype,
      context.getHandler().name,
    );
    const known = dtos
      .flatMap((dto) => getMetadataStorage().getTargetValidationMetadatas(dto, '', false, false))
      .map(({ propertyName }) => propertyName)
      .filter((name) => !(name in params));
    const unknown = Object.keys(query).find((name) => name !== CACHE_BUSTER && !known.includes(name));
    if (unknown !== undefined) {
      const taken = [...new Set(known)].join(', ') || 'none';
      const meant = known.find((one) => one.toLowerCase() === unknown.toLowerCase().replace(/[-_]/g, ''));
      throw new Refusal(
        400,
        `there is no parameter ${quote(unknown)}; ${meant ? `write ${meant}` : `this route takes ${taken}`}`,
      );
    }
    return next.handle();
  },
};
