import type { Problem } from '@kulkutie/api-types';
import { QueryClient } from '@tanstack/react-query';
import { remembered } from '../ui/remembered';
import { personalToken, signOut } from './sign-on';

/** Kept for this tab alone, and only ever sent in a header. */
export const token = remembered('sessionStorage', 'kulkutie.token');

export const queryClient = new QueryClient({
  defaultOptions: {
    // The platform may be on this very machine, where "offline" means nothing.
    queries: { networkMode: 'always', retry: false, gcTime: 30_000 },
    mutations: { networkMode: 'always' },
  },
});

/** The platform answered, and said no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export const bearer = async (): Promise<string | undefined> => token.value || personalToken();

export async function leave(): Promise<void> {
  await signOut();
  token.set('');
  await queryClient.resetQueries();
}

/** Any address of the platform, with the token. */
export async function ask(address: string, init: RequestInit): Promise<Response> {
  const [headers, secret] = [new Headers(init.headers), await bearer()];
  if (secret) headers.set('Authorization', `Bearer ${secret}`);
  return fetch(address, { ...init, headers, cache: 'no-store' });
}

export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await ask(`/api/v1${path}`, init);
  // Status 422 is no problem, but verdicts, of which one is a rejection.
  if (response.ok || response.status === 422) return response;
  // A token that has expired or been withdrawn brings the prompt back.
  if (response.status === 401 && path !== '/session')
    void queryClient.refetchQueries({ queryKey: ['session'] });
  // A proxy's error page is no problem+json.
  const problem = (await response.json().catch(() => ({}))) as Partial<Problem>;
  throw new Refusal(response.status, problem.detail ?? `The server answered with status ${response.status}.`);
}
