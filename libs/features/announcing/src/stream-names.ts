/** The judgements and track changes of one train run. */
export function runStream(departureDate: string, trainNumber: string): string {
  return `judgement-${departureDate}-${trainNumber}`;
}

/** The routes of one UTC day that have no run, or none yet. */
export function undatedStream(day: string, trainNumber: string): string {
  return `undated-${day}-${trainNumber}`;
}
