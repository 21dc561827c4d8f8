import fc from 'fast-check';
import type { RouteSet, RouteType, Timetable } from '@kulkutie/kinds';
import { DAY, route, timetable, UNDATED } from './examples';

const NEXT_DAY = '2025-02-11';
const track = fc.constantFrom('1', '2', '03');
const tomorrow = fc.nat(3).map((n) => n === 0);
const STOPS = [
  ['HKI', 0],
  ['PSL', 5],
  ['LEN', 30],
  ['PSL', 55],
  ['HKI', 60],
] as const;

/** A ring over midnight, today or tomorrow, with stops moved, dropped, cancelled and replanned. */
export const anyTimetable: fc.Arbitrary<Timetable> = fc
  .record({
    tomorrow,
    version: fc.nat(2),
    shift: fc.constantFrom(0, 0, 40),
    skip: fc.constantFrom(0, 0, 0, 2),
    stops: fc.array(fc.constantFrom('1', '1', '2', '3', '1/2', '-', '1 pass', '1 cancelled'), {
      minLength: 5,
      maxLength: 5,
    }),
  })
  .map(({ tomorrow, version, shift, skip, stops }) =>
    timetable(
      STOPS.map(
        ([code, minute], i) => `${code} ${tomorrow ? 47 : 23}:${30 + minute + shift} ${stops[i]}`,
      ).slice(skip),
      { version, departureDate: tomorrow ? NEXT_DAY : DAY },
    ),
  );

const section = fc.oneof(
  {
    arbitrary: fc.tuple(fc.constantFrom('HKI', 'PSL', 'PSL', 'LEN'), track).map((parts) => parts.join(' ')),
    weight: 4,
  },
  { arbitrary: fc.constant('P9'), weight: 1 },
);

/** Few tracks and times, so that routes meet. Some are followed by their cancel, and set again. */
export const anyRoutes: fc.Arbitrary<RouteSet[]> = fc
  .record({
    types: fc.constantFrom<RouteType[]>(['T'], ['T'], ['T', 'C'], ['T', 'C', 'T'], ['C'], ['S']),
    minute: fc.nat(12),
    path: fc.array(section, { minLength: 1, maxLength: 3 }),
    tomorrow,
    dated: fc.boolean(),
  })
  .map(({ types, minute, path, tomorrow, dated }) =>
    types.map((type) =>
      route(
        type,
        `${tomorrow ? 47 : 23}:${20 + minute * 8}`,
        path.join(' > '),
        dated ? { departureDate: tomorrow ? NEXT_DAY : DAY } : UNDATED,
      ),
    ),
  );

export const anyMessages: fc.Arbitrary<(RouteSet | Timetable)[]> = fc
  .array(
    fc.oneof({ arbitrary: anyRoutes, weight: 4 }, { arbitrary: anyTimetable.map((one) => [one]), weight: 1 }),
    {
      minLength: 5,
      maxLength: 25,
      size: 'max',
    },
  )
  .map((groups) => groups.flat());
