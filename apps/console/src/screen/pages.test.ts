import { pagesOf } from './pages';

const at = (minutes) => Date.UTC(2026, 2, 2, 8, minutes);
const line = (name, due, late = 0) => ({
  name,
  row: {
    scheduledTime: new Date(at(due)).toISOString(),
    expectedTime: new Date(at(due + late)).toISOString(),
  },
});
const pages = (...lines) => pagesOf(lines, 4, at(0)).map((page) => page.map(({ name }) => name).join(''));
const punctual = (...minutes) => minutes.map((due, nth) => line(nth, due));

it('stands still when the next ten minutes fit', () => {
  expect(pages(...punctual(1, 2, 3, 10, 11))).toEqual(['0123']);
});

it('pages through those minutes, with an overdue train on every page', () => {
  expect(pages(line('L', -5, 20), ...punctual(1, 2, 3, 4, 20, 30, 40))).toEqual(['L012', 'L345']);
});

it('pages the overdue trains too when they are many', () => {
  const late = ['A', 'B', 'C'].map((name) => line(name, -5, 20));
  expect(pages(...late, ...punctual(1, 2))).toEqual(['ABC0', '1']);
});
