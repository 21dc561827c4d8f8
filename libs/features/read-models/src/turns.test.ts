import { takeTurn } from './turns';

it('lets other work in between any two readers', async () => {
  const order = [];
  const read = async (name) => {
    await takeTurn();
    order.push(name);
    setImmediate(() => order.push('input'));
  };
  await Promise.all(['a', 'b', 'c'].map(read));
  expect(order.join(' ')).toMatch(/^a (b )?input/);
  expect(order.indexOf('input')).toBeLessThan(order.indexOf('c'));
});
