import { evolve, NEW_RUN, runView, versionOf } from '@kulkutie/calls';
import { buildTimetable } from '@kulkutie/simulator';
import { RETAINED_MS, retainedCalls, routeSetTopic, trainTopics } from './mqtt-topics';

const departsAt = Date.parse('2026-03-02T10:00:00Z');
const stops = [{ station: 'HKI' }, { station: 'ILA', passes: true }, { station: 'PSL' }];
const train = buildTimetable({ trainNumber: '27', departsAt, stops });

it("names topics as Digitraffic does, and keeps a sender's text within its level", () => {
  const more = { trainCategory: 'On-track machines', trainType: 'A/+#\0', runningCurrently: false };
  expect(trainTopics({ ...train, ...more })).toEqual([
    'trains/2026-03-02/27/On-track machines/A///false/',
    'trains-by-station/HKI',
    'trains-by-station/ILA',
    'trains-by-station/PSL',
  ]);
  expect(routeSetTopic({ trainNumber: '27' })).toBe('routesets//27');
});

it('retains each stop until it is long over', () => {
  const run = runView(evolve(NEW_RUN, { version: versionOf(train, () => train) }));
  const stations = (now) => retainedCalls(run, now).map(({ topic }) => topic.split('/')[1]);
  const [first] = retainedCalls(run, departsAt);
  expect(first.until).toBe(departsAt + RETAINED_MS);
  expect([stations(first.until), stations(first.until + 1)]).toEqual([['HKI', 'PSL'], ['PSL']]);
});
