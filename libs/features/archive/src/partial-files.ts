import { readdirSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { DAY_MS } from '@kulkutie/basics';
import { hasExited } from '@kulkutie/settings';

/** Ends the name of a file that this process has not finished. */
export const PARTIAL = `.kulkutie-${hostname()}-${process.pid}.partial`;

/** What killed processes have left. Of another machine's, only a day's silence tells that it is gone. */
export function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [, host, pid] = /\.kulkutie-(.+)-(\d+)\.partial$/.exec(name) ?? [];
    if (!pid) continue;
    const file = join(folder, name);
    if (
      hasExited(host, Number(pid)) ||
      Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > DAY_MS
    )
      rmSync(file, { force: true });
  }
}
