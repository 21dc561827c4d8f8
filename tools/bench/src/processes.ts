import { readFileSync } from 'node:fs';
import { runningPlatformIn } from '@kulkutie/settings';
import type { TestPlatform } from '@kulkutie/testing';

/** Linux's clock ticks a second, the same on every architecture that Node runs on. */
const TICKS = 100;

/** `up` itself, nats-server and the services, by name. */
export function pidsOf(platform: TestPlatform): [string, number][] {
  const children = Object.entries(runningPlatformIn(platform.dataDir)?.children ?? {});
  return [['up', platform.up.child.pid ?? NaN], ...children];
}

/** Resident memory, now (`VmRSS`) or at its highest (`VmHWM`). Pages that processes share count in each. */
export function megabytesOf(pid: number, field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  const kilobytes = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  return (Number(kilobytes) * 1024) / 1e6;
}

/** Resident memory, with a page that processes share, such as Node's own code, divided between them. */
export function ownMegabytesOf(pid: number): number {
  return (Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1]) * 1024) / 1e6;
}

export function cpuSecondsOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS;
}

export function totalOf(platform: TestPlatform, measure: (pid: number) => number): number {
  return pidsOf(platform).reduce((sum, [, pid]) => sum + measure(pid), 0);
}
