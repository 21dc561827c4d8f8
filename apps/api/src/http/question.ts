import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { quote } from '@kulkutie/basics';
import { type Parameter, type ParameterName, PARAMETERS, type ParameterValues } from './parameters';
import { Refusal } from './problem';
import { pathParametersOf, specOf } from './route';

/** A request's parameters, read and checked. `Given` names those that are in the route's path. */
export type Question<Given extends ParameterName = never> = Partial<ParameterValues> &
  Pick<ParameterValues, Given> & {
    /** Sets the `Link` header to this request again, with one parameter changed. */
    readonly linkNext: (name: ParameterName, value: string | number) => void;
  };

type Texts = Readonly<Record<string, string | string[] | undefined>>;

export const Asked = createParamDecorator((_: unknown, context: ExecutionContext): Question => {
  const spec = specOf(context.getHandler());
  const request = context.switchToHttp().getRequest<FastifyRequest<{ Params: Texts; Querystring: Texts }>>();
  const reply = context.switchToHttp().getResponse<FastifyReply>();
  if (spec.mediaType) reply.type(spec.mediaType);
  const known: readonly string[] = spec.query ?? [];
  const unknown = Object.keys(request.query).filter((name) => !known.includes(name));
  refuseMisspelt(unknown, known);
  if (unknown.length > 0) reply.header('kulkutie-ignored-parameters', namesInHeader(unknown));

  // An empty value is what a form sends for a box that was left blank. But a fault's `field` can be empty.
  const isGiven = (name: ParameterName): boolean =>
    name === 'field' ? name in request.query : Boolean(request.query[name]);
  const given = (spec.query ?? []).filter(isGiven);
  const values = Object.fromEntries([
    ...given.map((name) => [name, valueOf(name, request.query[name])]),
    ...pathParametersOf(spec).map((name) => [name, valueOf(name, request.params[name])]),
  ]) as Partial<ParameterValues>;
  refuseBackwards(values, 'from', 'to');
  refuseBackwards(values, 'start', 'end');

  const linkNext: Question['linkNext'] = (name, value) => {
    const url = new URL(request.url, 'http://host');
    url.searchParams.set(name, String(value));
    reply.header('link', `<${url.pathname}${url.search}>; rel="next"`);
  };
  return { ...values, linkNext };
});

export function valueOf<Name extends ParameterName>(
  name: Name,
  given: string | string[] = '',
): ParameterValues[Name] {
  const { parse, form, schema }: Parameter<unknown> = PARAMETERS[name];
  if (Array.isArray(given) && !('items' in schema)) throw new Refusal(400, `${name} is given more than once`);
  const text = String(given);
  const value = parse(text);
  if (value === undefined) throw new Refusal(400, `${name} is ${quote(text)}; it must be ${form}`);
  return value as ParameterValues[Name];
}

/** Escaped as in a URL, and cut to a size that proxies pass. */
function namesInHeader(names: readonly string[]): string {
  const escaped = (name: string): string =>
    new URLSearchParams([[name.slice(0, 32), '']]).toString().slice(0, -1);
  return names.slice(0, 10).map(escaped).join(', ');
}

/** Other unknown names pass, as in Digitraffic. But `asof` would quietly give today's answer for the past's. */
function refuseMisspelt(given: readonly string[], known: readonly string[]): void {
  for (const name of given) {
    const meant = known.find((one) => one.toLowerCase() === name.toLowerCase().replace(/[-_]/g, ''));
    if (meant) throw new Refusal(400, `there is no parameter ${quote(name)}; write ${meant}`);
  }
}

function refuseBackwards(values: Partial<ParameterValues>, start: 'from' | 'start', end: 'to' | 'end'): void {
  if ((values[end] ?? Infinity) < (values[start] ?? -Infinity))
    throw new Refusal(400, `${end} is before ${start}`);
}
