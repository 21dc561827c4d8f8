export interface Progress {
  /** Cheap to call often: the text is made only when it is shown. */
  update(describe: () => string): void;
  done(): void;
}

/** Shows long work on standard error: one changing line on a terminal, a line every five seconds elsewhere. */
export function startProgress(): Progress {
  const { isTTY } = process.stderr;
  const interval = isTTY ? 200 : 5000;
  let shownAt = Date.now();
  return {
    update(describe) {
      if (Date.now() - shownAt < interval) return;
      shownAt = Date.now();
      process.stderr.write(isTTY ? `\r\x1b[K${describe()}` : `${describe()}\n`);
    },
    done() {
      if (isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}
