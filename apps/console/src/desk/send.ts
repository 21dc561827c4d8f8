import type { ItemVerdict } from '@kulkutie/contracts';
import type { InputKind } from '@kulkutie/kinds';
import { Refusal, request } from '../api/request';
import { withParameters } from '../navigation/parameters';
import { SECOND } from '../time/helsinki';

export function act(method: string, path: string, body?: string): Promise<Response> {
  return request(path, { method, body, signal: AbortSignal.timeout(20 * SECOND) });
}

/** Gives `done`, or what happened instead. A rejection is thrown, with its causes. */
export async function send(
  kind: InputKind,
  messages: readonly object[],
  { sender, done }: { sender: string | undefined; done: string },
): Promise<string> {
  const response = await act('POST', withParameters(`/ingest/${kind}`, { sender }), JSON.stringify(messages));
  const { results, unanswered } = (await response.json()) as { results: ItemVerdict[]; unanswered?: number };
  const causes = new Set(results.flatMap(({ errors }) => errors.map(({ message }) => message)));
  if (causes.size > 0) throw new Refusal(response.status, [...causes].join('; '));
  if (unanswered) return 'Queued, but not in force yet: the platform is behind, or your name is paused.';
  return results.every(({ status }) => status === 'duplicate') ? 'That had been done already.' : done;
}
