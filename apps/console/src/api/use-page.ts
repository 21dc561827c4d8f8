import { type Parameters, useParameters } from '../navigation/parameters';
import type { Answers } from './answers';
import { type Read, useRead } from './use-read';

/** The page that the address names. It asks for one more than `size`, which is how a next page shows. */
export function usePage<R extends '/track-changes' | '/conflicts' | '/rejections'>(
  route: R,
  filter: Parameters,
  size: number,
): Read<Answers[R]> & { readonly next?: string } {
  const before = useParameters().get('before') ?? undefined;
  const read = useRead<'/track-changes' | '/conflicts' | '/rejections'>(route, {
    ...filter,
    before,
    limit: size + 1,
  });
  const answer = read.answer?.slice(0, size) as Answers[R] | undefined;
  return { ...read, answer, next: read.answer?.[size] && answer?.at(-1)?.id };
}
