import { helsinkiTime, table } from '@kulkutie/audit';
import { helsinkiText } from '@kulkutie/basics';
import type { Comparison, Entry } from './comparison';

export function comparisonAsText({ from, to, agreed, differing, onlyOurs, onlyTheirs }: Comparison): string {
  const lists = { Differing: differing, 'Only ours': onlyOurs, 'Only theirs': onlyTheirs };
  const counts = `${agreed.length} agreed, ${differing.length} differing, ${onlyOurs.length} only ours, ${onlyTheirs.length} only theirs`;
  const isEmpty = [agreed, ...Object.values(lists)].every((list) => list.length === 0);
  const parts = [
    `From ${helsinkiTime(from)} to ${helsinkiTime(to)}: ${isEmpty ? 'there is nothing to compare; check --from and --to' : counts}`,
    ...timingOf(agreed),
    ...Object.entries(lists)
      .filter(([, entries]) => entries.length > 0)
      .map(([title, entries]) => `${title}\n${table(HEADER, entries.map(rowOf))}`),
  ];
  return `${parts.join('\n\n')}\n`;
}

const HEADER = ['train', 'date', 'station', 'ours', 'theirs', 'our reason'];

function rowOf({ trainNumber, departureDate, stationCode, ours, theirs, reason = '' }: Entry): string[] {
  const sides = [ours, theirs].map((side) =>
    side?.time ? `${side.track} at ${helsinkiText(side.time).slice(11)}` : (side?.track ?? '-'),
  );
  return [trainNumber, departureDate, stationCode, ...sides, reason];
}

function timingOf(agreed: readonly Entry[]): string[] {
  const leads = agreed.flatMap(({ secondsEarlier }) => secondsEarlier ?? []).sort((a, b) => a - b);
  if (leads.length === 0) return [];
  const say = (lead = 0): string => `${Math.abs(lead)} s ${lead < 0 ? 'later' : 'earlier'}`;
  const median = leads[Math.ceil(leads.length / 2) - 1];
  return [
    `Of ${leads.length} timed, we were ${say(median)} at the median, ${say(leads[0])} at worst and ${say(leads.at(-1))} at best.`,
  ];
}
