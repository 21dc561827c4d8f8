import { Store } from './store';

/** A text that survives a reload, where the browser allows storage. Empty text is not kept. */
export function remembered(storage: 'localStorage' | 'sessionStorage', key: string): Store<string> {
  const store = new Store('');
  try {
    const kept = window[storage];
    store.set(kept.getItem(key) ?? '');
    store.subscribe(() => (store.value ? kept.setItem(key, store.value) : kept.removeItem(key)));
  } catch {
    // With storage blocked, the text lasts until the page is left.
  }
  return store;
}
