import type { ItemVerdict } from '@kulkutie/contracts';
import { type InputKind, senderNameOf } from '@kulkutie/kinds';
import { Refusal, request } from '../api/request';
import { type Parameters, withParameters } from '../navigation/parameters';
import { SECOND } from '../time/helsinki';

export function act(method: string, path: string, body?: string): Promise<Response> {
  return request(path, { method, body, signal: AbortSignal.timeout(20 * SECOND) });
}

/** Gives the first event's ID if something was logged, or else what happened instead. A rejection is thrown. */
export async function send(
  kind: InputKind,
  messages: readonly object[],
  author: string | undefined,
  conditions?: Parameters,
): Promise<{ id?: string; instead?: string }> {
  const path = withParameters(`/ingest/${kind}`, { ...conditions, sender: author && senderNameOf(author) });
  const response = await act('POST', path, JSON.stringify(messages.map((one) => ({ ...one, author }))));
  const { results, unanswered } = (await response.json()) as { results: ItemVerdict[]; unanswered?: number };
  const causes = new Set(results.flatMap(({ errors }) => errors.map(({ message }) => message)));
  if (causes.size > 0) throw new Refusal(response.status, [...causes].join('; '));
  if (unanswered)
    return { instead: 'Queued, but not in force yet: the platform is behind, or your name is paused.' };
  const id = results.find(({ status }) => status === 'accepted')?.id;
  return id ? { id } : { instead: 'That had been done already.' };
}
