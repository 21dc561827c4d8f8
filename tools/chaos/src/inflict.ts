import { setTimeout as pause } from 'node:timers/promises';
import Database from 'better-sqlite3';
import type { ServiceName } from '@kulkutie/contracts';
import type { Fault } from './fault-plan';
import type { Rig } from './rig';

const LOST_ANSWERS_MILLIS = 150;
const TWO_WORKERS_MILLIS = 700;

function named<T>(all: ReadonlyMap<string, T>, target: string): T[] {
  const found = [...all].filter(([name]) => target === 'everything' || name === target);
  if (found.length === 0) throw new Error(`the rig has no ${target}`);
  return found.map(([, each]) => each);
}

/** Does one fault and then undoes it. `moreTraffic` lets through the messages that the fault has held back. */
export async function inflict(fault: Fault, rig: Rig, moreTraffic: () => void): Promise<void> {
  const { action, target, millis } = fault;
  if (action !== 'takeover') moreTraffic();
  switch (action) {
    case 'kill':
    case 'outage': {
      const victims = named(rig.processes, target);
      await Promise.all(victims.map((victim) => victim.end()));
      await pause(millis);
      return victims.forEach((victim) => victim.start());
    }
    case 'freeze': {
      const victims = named(rig.processes, target);
      victims.forEach((victim) => victim.freeze());
      await pause(millis);
      return victims.forEach((victim) => victim.wake());
    }
    case 'takeover': {
      const victims = named(rig.processes, target);
      victims.forEach((victim) => victim.freeze());
      const second = rig.startReplica(target as ServiceName);
      await pause(millis);
      // The first wakes with old work in hand while the second has new work.
      moreTraffic();
      await pause(LOST_ANSWERS_MILLIS);
      victims.forEach((victim) => victim.wake());
      await pause(TWO_WORKERS_MILLIS);
      return second.end('SIGTERM');
    }
    case 'cut': {
      const proxies = named(rig.proxies, target);
      proxies.forEach((proxy) => proxy.loseAnswers());
      await pause(LOST_ANSWERS_MILLIS);
      proxies.forEach((proxy) => proxy.cut());
      await pause(millis);
      return proxies.forEach((proxy) => proxy.mend());
    }
    case 'lock': {
      // SQLite has no process to freeze. A writer that keeps the lock stalls it just as well.
      const database = new Database(rig.logFile, { timeout: 10_000 });
      database.exec('BEGIN IMMEDIATE');
      await pause(millis);
      database.close();
    }
  }
}
