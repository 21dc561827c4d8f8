import { createParamDecorator } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { quote } from '@kulkutie/basics';
import { type EventRow, type Paging, requireSpan, type View } from '@kulkutie/read-models';
import type { Page } from '../http/parameters';
import { Refusal } from '../http/problem';

/** Sets the `Link` header to this request again, with one parameter changed. */
export type LinkNext = (name: string, value: string | number) => void;

export const Next = createParamDecorator((_: unknown, context): LinkNext => (name, value) => {
  const reply = context.switchToHttp().getResponse<FastifyReply>();
  const url = new URL(reply.request.url, 'http://host');
  url.searchParams.set(name, String(value));
  reply.header('link', `<${url.pathname}${url.search}>; rel="next"`);
});

/** A page of events, newest first, with a link to the next page if there is one. */
export function pageOf<Item extends { readonly id: string }>(
  view: View,
  { from, to, limit = 100, before }: Page,
  linkNext: LinkNext,
  find: (paging: Paging) => Item[],
): Item[] {
  requireSpan(view, { from, to });
  const found = find({ from, to, limit: limit + 1, before: cursor(view, 'before', before) });
  return cutAt(limit, found, ({ id }) => linkNext('before', id));
}

/** `found` was asked for with one more than `limit`, which is how a next page shows. */
export function cutAt<Item>(limit: number, found: Item[], onMore: (last: Item) => void): Item[] {
  const last = found[limit - 1];
  if (found.length > limit && last) onMore(last);
  return found.slice(0, limit);
}

export function cursor(view: View, name: string, id: string | undefined): EventRow | undefined {
  const row = id === undefined ? undefined : view.byId(id);
  if (id === undefined || row) return row;
  throw new Refusal(400, `${name} is ${quote(id)}; it must be the ID of an event on the page before`);
}
