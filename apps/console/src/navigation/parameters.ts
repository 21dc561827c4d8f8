import { useMemo } from 'react';
import { navigate, useSearch } from 'wouter/use-browser-location';

export type Parameters = Readonly<Record<string, string | number | boolean | undefined>>;

export function useParameters(): URLSearchParams {
  const search = useSearch();
  return useMemo(() => new URLSearchParams(search), [search]);
}

/** An address with some parameters set, and those that are undefined removed. */
export function withParameters(address: string, changes: Parameters): string {
  const [path, search] = address.split('?');
  const parameters = new URLSearchParams(search);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) parameters.delete(name);
    else parameters.set(name, String(value));
  }
  const query = parameters.toString().replaceAll('%3A', ':');
  return query ? `${path}?${query}` : `${path}`;
}

/** `replace` is for typing, where each letter should not be a step back. */
export function setParameters(changes: Parameters, options?: { replace: boolean }): void {
  navigate(withParameters(location.pathname + location.search, changes), options);
}
