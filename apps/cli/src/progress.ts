export interface Progress {
  /** Cheap to call often: the text is made only when it is shown. With `share`, from 0 to 1, the time left is added. */
  update(describe: () => string, share?: number): void;
  done(): void;
}

/** The pace at the start of a step says little, so the time left is told only after this much of it. */
const ENOUGH = { share: 0.05, millis: 10_000 };

/** Shows long work on standard error: one changing line on a terminal, a line every five seconds elsewhere. */
export function startProgress(): Progress {
  const { isTTY } = process.stderr;
  const interval = isTTY ? 200 : 5000;
  let shownAt = Date.now();
  let start = { at: shownAt, share: 0 };
  let lastShare = Infinity;
  return {
    update(describe, share = NaN) {
      const now = Date.now();
      // A share that falls back begins a new step.
      if (share < lastShare) start = { at: now, share };
      if (share >= 0) lastShare = share;
      if (now - shownAt < interval) return;
      shownAt = now;
      const [millis, gained] = [now - start.at, share - start.share];
      const millisLeft = (millis * (1 - share)) / gained;
      const left =
        Number.isFinite(millisLeft) && (gained >= ENOUGH.share || millis >= ENOUGH.millis)
          ? ` (${Math.floor(share * 100)}%, about ${roughly(millisLeft)} left)`
          : '';
      process.stderr.write(isTTY ? `\r\x1b[K${describe()}${left}` : `${describe()}${left}\n`);
    },
    done() {
      if (isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}

function roughly(millis: number): string {
  const seconds = Math.max(1, Math.round(millis / 1000));
  if (seconds < 90) return `${seconds} s`;
  return seconds < 90 * 60 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
