import { Store } from './store';

/** A text that survives a reload, where the browser allows storage. Empty text is not kept. */
export function remembered(storage: 'localStorage' | 'sessionStorage', key: string): Store<string> {
  const store = new Store('');
  const ifAllowed = (use: (kept: Storage) => void): void => {
    try {
      use(window[storage]);
    } catch {
      // With storage blocked or full, the text lasts until the page is left.
    }
  };
  ifAllowed((kept) => store.set(kept.getItem(key) ?? ''));
  store.subscribe(() =>
    ifAllowed((kept) => (store.value ? kept.setItem(key, store.value) : kept.removeItem(key))),
  );
  return store;
}
