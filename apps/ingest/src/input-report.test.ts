import { inputReport } from './input-report';

const waits = (waiting, waitingSeconds) => ({ waiting, waitingBytes: waiting * 10, waitingSeconds });

it('counts unread input as lag, with its age, unless the operator holds it back', () => {
  const report = inputReport(
    Object.entries({ esko: waits(3, 12), idle: waits(0, 0), held: waits(50, 900), slow: waits(2, 600) }),
    [{ sender: 'held', since: 'noon' }],
    (sender) => (sender === 'slow' ? 5 : undefined),
    1000,
  );
  expect(report).toMatchObject({ lag: 3, lagSeconds: 12, inputs: { held: { waitingSeconds: 900 } } });
  expect(report.notes).toEqual([
    'the sender held is paused since noon; payloads waiting: 50, 50% of its queue',
    'the sender slow is held to 5 messages a second; payloads waiting: 2',
  ]);
});
