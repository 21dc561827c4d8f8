import { readFileSync } from 'node:fs';

/** Linux's clock ticks a second, the same on every architecture that Node runs on. */
const TICKS = 100;

/** Resident memory (PSS), with a page that processes share, such as Node's own code, divided between them. */
export function megabytesOf(pid: number): number {
  return (Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1]) * 1024) / 1e6;
}

export function cpuSecondsOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS;
}
