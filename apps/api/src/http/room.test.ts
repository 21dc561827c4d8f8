import { Room } from './room';

it('keeps a place for others when one holder has filled it, and is still bounded', () => {
  const room = new Room(2);
  const places = ['a', 'a', 'a', 'b', 'b', 'c', 'd'].map((holder) => room.enter(holder));
  expect(places.map(Boolean)).toEqual([true, true, false, true, false, true, false]);
  places[3]();
  expect(room.enter('d')).toBeDefined();
});
