import { gathered } from './projection';

it('gathers only the marks that would cover each other', () => {
  const [a, far, near] = [0, 40, 8].map((x) => ({ at: [x, 0] }));
  expect(gathered([a, far, near])).toEqual([[a, near], [far]]);
});
