/** One thing that is wrong with a message. `field` is its path, or empty for the whole message. */
export interface Fault {
  readonly code: string;
  readonly field: string;
  readonly message: string;
}

/** The result of checking a message: its normalised value, or every fault. */
export type Checked<T> =
  | { readonly ok: true; readonly value: T; readonly warnings: readonly Fault[] }
  | { readonly ok: false; readonly errors: readonly Fault[]; readonly warnings: readonly Fault[] };
