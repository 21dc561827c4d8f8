import { setTimeout as pause } from 'node:timers/promises';
import Database from 'better-sqlite3';
import type { Fault } from './fault-plan';
import type { Lookout } from './lookout';
import type { Rig } from './rig';

const LOST_ANSWERS_MILLIS = 150;

export interface Scene {
  readonly rig: Rig;
  readonly lookout: Lookout;
  /** Sends the rest of the fault's share of the traffic. */
  readonly sendMore: () => Promise<void>;
}

/** Does one fault and then undoes it, while the traffic goes on. */
export async function inflict(fault: Fault, scene: Scene): Promise<void> {
  if (fault.action === 'takeover') return takeOver(fault, scene);
  const harm = { kill, outage: kill, freeze, stall: freeze, cut, lock }[fault.action];
  await Promise.all([harm(fault, scene.rig), scene.sendMore()]);
}

function named<T>(all: ReadonlyMap<string, T>, target: string): T[] {
  const found = [...all].filter(([name]) => target === 'everything' || name === target);
  if (found.length === 0) throw new Error(`the rig has no ${target}`);
  return found.map(([, each]) => each);
}

async function kill({ target, millis }: Fault, rig: Rig): Promise<void> {
  const victims = named(rig.processes, target);
  await Promise.all(victims.map((victim) => victim.end()));
  await pause(millis);
  for (const victim of victims) victim.start();
}

async function freeze({ target, millis }: Fault, rig: Rig): Promise<void> {
  const victims = named(rig.processes, target);
  for (const victim of victims) victim.freeze();
  await pause(millis);
  for (const victim of victims) victim.wake();
}

async function cut({ target, millis }: Fault, rig: Rig): Promise<void> {
  const proxies = named(rig.proxies, target);
  for (const proxy of proxies) proxy.loseAnswers();
  await pause(LOST_ANSWERS_MILLIS);
  for (const proxy of proxies) proxy.cut();
  await pause(millis);
  for (const proxy of proxies) proxy.mend();
}

/** SQLite has no process to freeze. A writer that keeps the lock stalls it just as well. */
async function lock({ millis }: Fault, rig: Rig): Promise<void> {
  const database = new Database(rig.logFile, { timeout: 30_000 });
  database.exec('BEGIN IMMEDIATE');
  await pause(millis);
  database.close();
}

/** The first replica wakes with old work in hand, while a second has taken its turn and has new work. */
async function takeOver({ target, millis }: Fault, { rig, lookout, sendMore }: Scene): Promise<void> {
  const victims = named(rig.processes, target);
  for (const victim of victims) victim.freeze();
  const second = rig.startReplica(target);
  try {
    await lookout.untilTurnOf(target, second.pid);
    await sendMore();
  } finally {
    for (const victim of victims) victim.wake();
  }
  await pause(millis);
  await second.end('SIGTERM');
}
