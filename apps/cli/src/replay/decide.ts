import { type Decided, decideAgain, type Difference } from '@kulkutie/replay';
import type { Settings } from '@kulkutie/settings';
import { print } from '../messages/print';
import { startProgress } from '../progress';
import { type Flags, replayOptionsOf, withLog } from './flags';
import { counted, describe } from './text';

/** A candidate file can move every event. The totals tell the rest, and `--json` lists them all. */
const MOST_LISTED = 100;

type Moves = Map<string, { added: number; removed: number }>;

export async function decide(flags: Flags, settings: Settings): Promise<void> {
  const progress = startProgress();
  const options = replayOptionsOf(flags, progress);
  const moves: Moves = new Map();
  let [different, newerRules] = [0, 0];
  const onDifference = async (difference: Difference): Promise<void> => {
    countMoves(moves, difference);
    different++;
    if ('newerRules' in difference) newerRules++;
    if (!flags.json && different > MOST_LISTED) return;
    progress.done();
    await print(
      flags.json ? `${different > 1 ? ',' : ''}\n${JSON.stringify(difference)}` : `${describe(difference)}\n`,
    );
  };

  const compared = await withLog(
    settings,
    options,
    async (log, all, models) => {
      if (flags.json) await print('{"differences":[');
      return decideAgain(log, models, { ...all, onDifference });
    },
    ['runs', 'notifications'],
  );
  progress.done();
  const totals = { different, newerRules, destinations: Object.fromEntries(moves), compared };
  await print(
    flags.json ? `\n],${JSON.stringify(totals).slice(1)}\n` : summary(different, newerRules, moves, compared),
  );
  if (different > 0) process.exitCode = 1;
}

function countMoves(moves: Moves, difference: Difference): void {
  if (difference.about !== 'routing') return;
  for (const way of ['added', 'removed'] as const) {
    for (const destination of difference[way]) {
      const counts = moves.get(destination) ?? { added: 0, removed: 0 };
      counts[way]++;
      moves.set(destination, counts);
    }
  }
}

function summary(different: number, newerRules: number, moves: Moves, compared: Decided): string {
  if (compared.events === 0) return 'The period has no events, so there is nothing to compare.\n';
  const lines = [
    ...(different > MOST_LISTED ? [`… and ${different - MOST_LISTED} more; --json lists them all.`] : []),
    ...[...moves].map(
      ([name, { added, removed }]) => `${name} would get ${added} more and ${removed} fewer.`,
    ),
    `Decided ${counted(compared.events, 'event')} again, of them ${counted(compared.routeSets, 'route set')}. ` +
      `${counted(compared.trackChanges, 'track change')} and ${counted(compared.conflicts, 'conflict')} came out as recorded.`,
    different === 0 ? 'Nothing differs.' : `${counted(different, 'difference')}.`,
    ...(newerRules > 0 ? [`${newerRules} of them come from newer rules than those that wrote the log.`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
