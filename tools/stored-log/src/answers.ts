import { waitFor } from '@kulkutie/testing';

/** Sentences for people, which a later version may word otherwise. */
const WORDING = new Set(['summary', 'title', 'note']);

/** What the API answers at each path, once its read models are built. */
export async function answersAt(httpUrl: string, paths: readonly string[]): Promise<Record<string, unknown>> {
  const answers: Record<string, unknown> = {};
  for (const path of paths) {
    const response = await waitFor(async () => {
      const response = await fetch(`${httpUrl}/api/v1${path}`);
      return response.status !== 503 && response;
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text}`);
    answers[path] = JSON.parse(text, (key, value: unknown) => (WORDING.has(key) ? undefined : value));
  }
  return answers;
}
