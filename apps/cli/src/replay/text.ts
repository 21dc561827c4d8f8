import { helsinkiText, printable } from '@kulkutie/basics';
import type { Difference } from '@kulkutie/replay';

const NAMES = { trackchange: 'track change', conflict: 'conflict', impact: 'impact' };

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function progressLine(events: number, time: string | undefined): string {
  return `${counted(events, 'event')} read${time ? `, up to ${helsinkiText(time)}` : ''}`;
}

export function describe(difference: Difference): string {
  const [first, ...rest] = linesOf(difference).map(printable);
  return [`${helsinkiText(difference.time)}  ${first}`, ...rest].join('\n    ');
}

function linesOf(difference: Difference): string[] {
  switch (difference.about) {
    case 'routing': {
      const { kind, trainNumber, stationCode, added, removed, id } = difference;
      const what = [kind, trainNumber && `of train ${trainNumber}`, stationCode && `at ${stationCode}`];
      const moves = [
        added.length > 0 && `would also go to ${added.join(', ')}`,
        removed.length > 0 && `would no longer go to ${removed.join(', ')}`,
      ];
      return [`${what.filter(Boolean).join(' ')} ${moves.filter(Boolean).join(', and ')} (${id})`];
    }
    case 'deliveries': {
      const { destination, recorded, replayed, firstId, lastId } = difference;
      const range = `from ${firstId} to ${lastId}`;
      return [
        `routing recorded ${counted(recorded, 'event')} for ${destination} ${range}; the rules match ${replayed}`,
      ];
    }
    case 'trackchange':
    case 'conflict':
    case 'impact': {
      const side = (data: unknown): string => (data === null ? 'none' : JSON.stringify(data));
      return [
        `${NAMES[difference.about]} ${difference.id} differs${difference.newerRules ? ', as the rules are newer than the record' : ''}`,
        `recorded: ${side(difference.recorded)}`,
        `replayed: ${side(difference.replayed)}`,
      ];
    }
    case 'failure':
      return [`${difference.id} cannot be decided: ${difference.error}`];
  }
}
