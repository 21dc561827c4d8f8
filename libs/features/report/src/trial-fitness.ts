import type { MatchCount, TrialReport } from '@kulkutie/api-types';

const MAX_SKEW_SECONDS = 10;
/** Registers lag, and some trains run with no timetable. */
const MATCHING = 0.95;

/** Sections do not count: the element register is optional, and has gaps. */
export function unfitBecause(figures: Omit<TrialReport, 'fit' | 'reasons'>): string[] {
  const { accepted, rejected, skewSeconds: skew, gaps, timetables, stations } = figures;
  const missing = gaps.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  const tooFew = ({ seen, matched }: MatchCount, what: string): string | false =>
    matched < MATCHING * seen && `Only ${matched} of ${seen} ${what}.`;
  return [
    accepted === 0 && 'No message has been accepted.',
    rejected > 0 && `Rejected messages: ${rejected}.`,
    skew &&
      Math.max(-skew.p10, skew.p90) > MAX_SKEW_SECONDS &&
      `A tenth or more of its TimeStamps are over ${MAX_SKEW_SECONDS} seconds from their receipt.`,
    missing > 0 && `Missing MessageIDs: ${missing}.`,
    tooFew(timetables, 'train routes match a timetable that we have'),
    tooFew(stations, 'routes have all their stations in our register'),
  ].filter((reason) => typeof reason === 'string');
}
