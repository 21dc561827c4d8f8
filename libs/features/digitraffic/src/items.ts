import { isRecord } from '@kulkutie/basics';
import type { Item, PollPorts } from './ports';

export const API = '/api/v1';

export async function getList({ get }: PollPorts, path: string): Promise<Item[]> {
  const answer = await get(API + path);
  if (Array.isArray(answer) && answer.every(isRecord)) return answer;
  throw new Error(`${API}${path} gave ${JSON.stringify(answer).slice(0, 200)}, which is no list of messages`);
}

/** Undefined for an empty list. */
export function highestVersion(items: readonly Item[]): number | undefined {
  if (items.length === 0) return undefined;
  const versions = items.map(({ version }) => version).filter(Number.isSafeInteger) as number[];
  if (versions.length === 0) throw new Error('no message in the answer has a version');
  return versions.reduce((a, b) => Math.max(a, b));
}
