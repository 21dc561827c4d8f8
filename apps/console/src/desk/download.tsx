import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { MINUTE } from '../time/helsinki';

export function save(bytes: Blob, file: string): void {
  const href = URL.createObjectURL(bytes);
  Object.assign(document.createElement('a'), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), MINUTE);
}

/** Saves an answer as a file. A link could not carry the token. */
export function Download({ label, path, file }: { label: string; path: string; file: string }): ReactNode {
  const { mutate, isPending, error } = useMutation({
    async mutationFn() {
      const response = await request(path, { signal: AbortSignal.timeout(2 * MINUTE) });
      save(await response.blob(), file);
    },
  });
  return (
    <>
      <button type="button" aria-disabled={isPending} onClick={() => isPending || mutate()}>
        {isPending ? 'Preparing…' : label}
      </button>
      {error && (
        <span className="callout bad" role="alert">
          Not saved: {error.message}
        </span>
      )}
    </>
  );
}
