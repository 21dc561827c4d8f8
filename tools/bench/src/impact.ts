import { type TestPlatform, waitFor } from '@kulkutie/testing';
import { heading, report, secondsOf } from './figures';
import { closures } from './notifications';

const PASILA = '1.2.246.586.1.39.800000';
const ID = '1.2.246.586.7.2.800000';
const SINCE = '2026-01-01T00:00:00Z';

const CLOSURE = {
  id: ID,
  version: 1,
  state: 'SENT',
  organization: 'Simulated',
  created: SINCE,
  modified: SINCE,
  startDate: SINCE,
  limitation: 'CLOSED_FROM_TRAFFIC',
  locations: [{ locationType: 'WORK', operatingPointId: PASILA, identifierRanges: [] }],
};

/** Closes Pasila whole, on a platform that has a day's timetables. */
export async function measureImpact(platform: TestPlatform, trains: number): Promise<void> {
  const { elements, works } = closures();
  heading(`The impact of closing Pasila, with ${trains} trains and ${works.length} other notifications`);
  const load = async (kind: string, messages: readonly object[]): Promise<void> => {
    for (let first = 0; first < messages.length; first += 500) {
      const verdicts = await platform.send(kind, messages.slice(first, first + 500));
      const refused = verdicts.find(({ status }) => status !== 'accepted');
      if (refused) throw new Error(`a ${kind} was not accepted: ${JSON.stringify(refused)}`);
    }
  };
  await load('elements', [
    ...elements,
    { id: PASILA, kind: 'operating-point', station: 'PSL', name: 'Pasila' },
  ]);
  await load('trackwork', works);
  await load('restriction', [CLOSURE]);
  const url = `${platform.httpUrl}/api/v1/notifications/${ID}`;
  await waitFor(async () => (await fetch(url)).ok, { timeoutMs: 300_000 });
  // The first answer must find nothing in a cache.
  await platform.restart();
  for (const name of ['first answer after a start', 'second answer']) {
    let calls = 0;
    const seconds = await secondsOf(async () => {
      calls = ((await (await fetch(`${url}/impact`)).json()) as { calls: unknown[] }).calls.length;
    });
    if (calls < trains / 4) throw new Error(`the closure hit only ${calls} calls`);
    report(`${name}, ${calls} calls`, seconds, 's', { atMost: 1 });
  }
}
