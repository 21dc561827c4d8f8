import { Mappings } from './mappings';

it('asks for the mapping that held when a message came, also after a restart', async () => {
  const events = [];
  const log = { read: async () => events, append: async ([one]) => void events.push(...one.events) };
  const first = await Mappings.open(log);
  const set = async (text, upTo) => (await first.set({ sender: 's', kind: 'routeset', text }, upTo)).mapping;
  const [one, , three, removal] = [
    await set('1', 10),
    await set('2', 20),
    await set('3', 20),
    await set(undefined, 30),
  ];
  const mappings = await Mappings.open(log);
  const due = (at, mapping?, more = {}) =>
    mappings.dueFor([{ sender: 's', kind: 'routeset', receipt: { at }, mapping, ...more }]);
  expect([due(10), due(20, one), due(21, three), due(31), due(15, undefined, { sender: 'other' })]).toEqual(
    Array(5).fill(undefined),
  );
  expect(due(20, three)).toEqual([one, three, removal]);
  expect(due(21, one)).toEqual([three, removal]);
  expect(due(31, three)).toEqual([removal]);
});
