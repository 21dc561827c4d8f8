import { LRUCache } from 'lru-cache';
import type { View } from './view';

/** Gives the way to a cache that all views of one file share. It goes when the file is rebuilt. */
export function modelCache<Key extends string | number, Value extends object>(
  maxSize: number,
): (view: View) => LRUCache<Key, Value> {
  const caches = new WeakMap<object, LRUCache<Key, Value>>();
  return ({ cacheKey }) => {
    const cache = caches.get(cacheKey) ?? new LRUCache<Key, Value>({ maxSize });
    caches.set(cacheKey, cache);
    return cache;
  };
}
