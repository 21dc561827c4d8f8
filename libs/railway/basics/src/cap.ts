import type { Fault } from './fault';

export const MAX_FAULTS = 100;
const MAX_TEXT = 400;

/** No more would be listed, so a check can stop, and a huge faulty message gets a quick answer. */
export function hasEnough(faults: readonly Fault[]): boolean {
  return faults.length > MAX_FAULTS;
}

/** Keeps a list of faults small enough for every later hop. The last entry says that some were left out. */
export function capFaults(faults: readonly Fault[]): Fault[] {
  const kept = faults.slice(0, faults.length > MAX_FAULTS ? MAX_FAULTS - 1 : MAX_FAULTS).map(shortened);
  const more = faults.length - kept.length;
  return more === 0
    ? kept
    : [...kept, { code: 'MORE', field: '', message: `and at least ${more} more, not listed` }];
}

function shortened(fault: Fault): Fault {
  if (fault.field.length <= MAX_TEXT && fault.message.length <= MAX_TEXT) return fault;
  return {
    code: fault.code,
    field: fault.field.slice(0, MAX_TEXT),
    message: fault.message.slice(0, MAX_TEXT),
  };
}
