import type { Judgement } from '@kulkutie/calls';
import { type Element, type TrackChange, typeOfKind } from '@kulkutie/kinds';
import { at, line, override, route } from '@kulkutie/test-trains';
import { MemoryLog, type Message } from './memory-log.fixture';

let ids = 0;
const platform = (station: string, name: string): Element => ({
  id: `1.2.246.586.1.37.${++ids}`,
  kind: 'platform',
  station,
  name,
});
const echo = (track: string, version = 2) => line(`PSL 10:05 ${track}`, { version });
const REGISTER = ['4', '5'].map((name) => platform('PSL', name));

class WholeLog extends MemoryLog {
  async *readAll(after = '') {
    yield this.events.filter(({ position }) => position > after);
  }
}

async function play(messages: Message[], restarts: boolean) {
  const log = new WholeLog();
  let judge = log.judge();
  for (const message of messages)
    await (judge = restarts ? log.judge() : judge).handle([log.accept(message, at('10:02'))]);
  expect(log.setAside).toEqual([]);
  const judgements = log.events.filter(({ type }) => type.includes('judgement'));
  return {
    told: log.dataOf<TrackChange>(typeOfKind('trackchange')).map(({ change, track }) => `${change} ${track}`),
    reason: (JSON.parse(judgements.at(-1)!.data) as Judgement).stations[0]?.reason,
  };
}

describe.each([false, true])('a route to a platform that does not exist (restarts: %s)', (restarts) => {
  const TO_99 = route('T', '10:01', 'PSL 99');

  it.each<[string, Message[], string[], string?]>([
    ['withdraws the track', [line(), TO_99], ['WITHDRAWN 4'], 'unknown-platform'],
    ['… also if it waited for its timetable', [TO_99, line()], ['WITHDRAWN 4'], 'unknown-platform'],
    ['is not announced by its echo', [line(), TO_99, echo('99')], ['WITHDRAWN 4'], 'unknown-platform'],
    [
      '… nor once it is cancelled',
      [line(), TO_99, echo('99'), route('C', '10:02', 'PSL 99')],
      ['WITHDRAWN 4'],
    ],
    [
      '… nor by an echo after that',
      [line(), TO_99, route('C', '10:02', 'PSL 99'), echo('99')],
      ['WITHDRAWN 4'],
    ],
    [
      'does not become known by its echo',
      [line(), TO_99, echo('99'), route('T', '10:02', 'PSL 99')],
      ['WITHDRAWN 4'],
    ],
    ['gives way to a real one', [line(), TO_99, route('T', '10:02', 'PSL 5')], ['WITHDRAWN 4', 'CHANGED 5']],
    [
      '… or to the planned one',
      [line(), TO_99, route('T', '10:02', 'PSL 4')],
      ['WITHDRAWN 4', 'CONFIRMED 4'],
    ],
    ["can be an operator's choice", [line(), TO_99, override('SET', '99')], ['WITHDRAWN 4', 'CHANGED 99']],
    [
      'is not shown by a release',
      [line(), TO_99, override('SET', '5'), override('RELEASE')],
      ['WITHDRAWN 4', 'CHANGED 5', 'WITHDRAWN 5'],
    ],
    [
      'counts once the register has it',
      [line(), TO_99, platform('PSL', '99'), route('T', '10:02', 'PSL 99')],
      ['WITHDRAWN 4', 'CHANGED 99'],
    ],
    [
      'counts if another train is planned there',
      [line('PSL 10:05 99', { trainNumber: '2' }), line(), TO_99],
      ['CHANGED 99'],
    ],
    ['counts where no platform is listed', [line(), route('T', '10:01', 'TKL 99')], ['CHANGED 99']],
    ["leaves a timetable's own move alone", [line(), echo('99'), TO_99], ['CHANGED 99']],
  ])('%s', async (_, messages, told, reason = '') => {
    expect(await play([...REGISTER, ...messages], restarts)).toMatchObject({
      told,
      ...(reason && { reason }),
    });
  });
});
