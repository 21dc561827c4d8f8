import { pageOf } from './page-of';

it('has a next page only when something is on it', () => {
  const items = ['a', 'b', 'c'].map((id) => ({ id }));
  expect(pageOf(items, 3)).toEqual({ items, next: undefined });
  expect(pageOf(items, 2)).toEqual({ items: items.slice(0, 2), next: 'b' });
});
