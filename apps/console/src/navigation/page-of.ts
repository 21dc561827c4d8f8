/** `found` was asked for with one more than `size`, which is how a next page shows. */
export function pageOf<Item extends { readonly id: string }>(
  found: readonly Item[] | undefined,
  size: number,
): { items: readonly Item[]; next?: string } {
  const items = found?.slice(0, size) ?? [];
  return { items, next: found && found.length > size ? items.at(-1)?.id : undefined };
}
