import { unreportedStalls } from './health-watch';

/** A sample each second, with 100 messages due. */
const watch = (seconds, heldAt, saidOkAt: (second: number) => boolean = () => true) =>
  unreportedStalls(
    Array.from({ length: seconds + 1 }, (_, second) => ({
      at: second * 1000,
      saidOk: saidOkAt(second),
      due: new Map([['miku', 100]]),
      held: new Map([['miku', heldAt(second)]]),
    })),
  );

it('finds a stall of over 15 seconds that health kept quiet about', () => {
  expect(watch(16, () => 97)).toEqual([expect.stringMatching(/^unreported: miku lacked 3 /)]);
});

it('finds health turning green again while the stall goes on', () => {
  expect(
    watch(
      30,
      () => 97,
      (second) => second !== 5,
    ),
  ).toHaveLength(1);
});

it.each([
  ['a shorter stall', () => watch(15, () => 97)],
  [
    'a stall that health tells of in time',
    () =>
      watch(
        60,
        () => 97,
        (second) => second < 15,
      ),
  ],
  ['output that moves', () => watch(60, (second) => second)],
  ['quiet with nothing due', () => watch(60, () => 100)],
])('lets pass %s', (_name, findings) => {
  expect(findings()).toEqual([]);
});
