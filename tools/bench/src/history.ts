import type { TestPlatform } from '@kulkutie/testing';
import { report, secondsOf } from './figures';

export interface Period {
  readonly from: string;
  readonly to: string;
}

async function secondsOfCommand(platform: TestPlatform, args: readonly string[]): Promise<number> {
  return secondsOf(async () => {
    const { code, stdout, stderr } = await platform.cli(args);
    if (code !== 0) throw new Error(`${args.join(' ')} ended with ${code}: ${stderr}${stdout.slice(-500)}`);
  });
}

/** Seconds for each command over the period, its start included. `audit` goes by the time of the traffic itself. */
export async function measurePeriod(
  platform: TestPlatform,
  { from, to }: Period,
  station: string,
  day: string,
): Promise<Record<string, number>> {
  const period = ['--from', from, '--to', to];
  const commands = {
    '`replay decide`': ['replay', 'decide', ...period],
    '`replay send`': ['replay', 'send', 'miku', ...period],
    '`audit station`': ['audit', 'station', station, '--from', day, '--to', day],
    '`report`': ['report', ...period],
  };
  const seconds: Record<string, number> = {};
  for (const [name, args] of Object.entries(commands)) {
    const figure = `${name} of the last day`;
    seconds[figure] = await secondsOfCommand(platform, args);
    report(figure, seconds[figure], 's');
  }
  return seconds;
}

export async function measureWholeReplay(platform: TestPlatform, events: number): Promise<void> {
  const seconds = await secondsOfCommand(platform, ['replay', 'decide']);
  report('`replay decide` of the whole log, for a million events', (seconds * 1e6) / events, 's', {
    atMost: 55,
  });
}
