import { mkdirSync, watch } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { runCli, startCli } from '@kulkutie/testing';
import type { Fault } from './fault-plan';
import type { Lookout } from './lookout';
import type { Rig } from './rig';
import type { Target } from './victim';

const LOST_ANSWERS_MILLIS = 150;

export interface Scene {
  readonly rig: Rig;
  readonly lookout: Lookout;
  /** Sends the rest of the fault's share of the traffic, or a part of it. */
  readonly sendMore: (part?: number) => Promise<void>;
  /** Times the return of service, from a moment of `performance.now`. */
  readonly untilResumed: (since: number) => Promise<void>;
  readonly erase: (fault: Fault) => Promise<void>;
  /** What was recorded before this can be archived. */
  readonly archiveBefore: number;
}

/** Does one fault and then undoes it, while the traffic goes on. */
export async function inflict(fault: Fault, scene: Scene): Promise<void> {
  if (fault.action === 'takeover') return takeOver(fault, scene);
  if (fault.action === 'failover' || fault.action === 'depose') return promote(fault, scene);
  if (fault.action === 'erase') return void (await Promise.all([scene.erase(fault), scene.sendMore()]));
  const harm = { kill, power, outage: kill, freeze, stall: freeze, cut, lock, archive }[fault.action];
  await Promise.all([harm(fault, scene), scene.sendMore()]);
}

/** Of a worker's replicas, the one at work. Of a cluster's nodes, any. */
function victimsOf({ target, which }: Fault, { rig, lookout }: Scene): Target[] {
  if (target === 'everything') return [...rig.processes.values()].flat();
  const all = rig.processes.get(target) ?? [];
  const holder = target === 'api' ? undefined : lookout.holderOf(target);
  const victim = all.find(({ pid }) => holder && pid === holder) ?? all[Math.floor(which * all.length)];
  if (!victim) throw new Error(`the rig has no ${target}`);
  return [victim];
}

async function kill(fault: Fault, scene: Scene): Promise<void> {
  const victims = victimsOf(fault, scene);
  await Promise.all(victims.map((victim) => victim.end()));
  await pause(fault.millis);
  await Promise.all(victims.map(async (victim) => victim.start()));
}

/** All that run on the victims' disks die at once, and the disks lose what was not synced. */
async function power(fault: Fault, scene: Scene): Promise<void> {
  const { diskOf } = scene.rig;
  const struck = victimsOf(fault, scene);
  const disks = new Set(struck.flatMap((victim) => diskOf.get(victim) ?? []));
  const neighbours = [...diskOf].filter(([, disk]) => disks.has(disk)).map(([victim]) => victim);
  const victims = [...new Set([...struck, ...neighbours])];
  await Promise.all(victims.map((victim) => victim.end()));
  await Promise.all([...disks].map((disk) => disk.losePower()));
  await pause(fault.millis);
  await Promise.all(victims.map(async (victim) => victim.start()));
}

async function freeze(fault: Fault, scene: Scene): Promise<void> {
  const victims = victimsOf(fault, scene);
  for (const victim of victims) victim.freeze();
  await pause(fault.millis);
  for (const victim of victims) victim.wake();
}

async function cut({ target, millis }: Fault, { rig }: Scene): Promise<void> {
  const proxies = [...rig.proxies].flatMap(([name, ways]) =>
    [name, 'everything'].includes(target) ? ways : [],
  );
  for (const proxy of proxies) proxy.loseAnswers();
  await pause(LOST_ANSWERS_MILLIS);
  for (const proxy of proxies) proxy.cut();
  await pause(millis);
  for (const proxy of proxies) proxy.mend();
}

/** SQLite has no process to freeze. A writer that keeps the lock stalls it just as well. */
async function lock({ millis }: Fault, { rig }: Scene): Promise<void> {
  const database = new Database(rig.logFile, { timeout: 30_000 });
  database.exec('BEGIN IMMEDIATE');
  await pause(millis);
  database.close();
}

/** The command is killed as it writes a file, or once that has its name and events are being removed. Then it is repeated. */
async function archive({ which, millis }: Fault, { rig, archiveBefore }: Scene): Promise<void> {
  const before = new Date(archiveBefore).toISOString();
  const args = ['archive', rig.archive, '--before', before, '--data', rig.data, '--log-url', rig.logUrl];
  mkdirSync(rig.archive, { recursive: true });
  const first = startCli(args);
  const watcher = watch(rig.archive, (_, name) => {
    if (which < 0.3 || name?.endsWith('.jsonl.br')) setTimeout(() => first.child.kill('SIGKILL'), millis);
  });
  const killed = await first.ended.finally(() => watcher.close());
  const { code, stdout, stderr } = killed.code ? killed : await runCli(args);
  if (code !== 0) throw new Error(`kulkutie archive: ${stdout}${stderr}`.trim());
}

/** The first replica wakes with old work in hand, while a second has taken its turn and has new work. */
async function takeOver(fault: Fault, scene: Scene): Promise<void> {
  const { rig, lookout, sendMore } = scene;
  const [first] = victimsOf(fault, scene);
  first?.freeze();
  const second = rig.replicas === 1 ? rig.startReplica(fault.target) : undefined;
  try {
    await lookout.untilTakenFrom(fault.target, first?.pid);
    await sendMore();
  } finally {
    first?.wake();
  }
  await pause(fault.millis);
  await second?.end('SIGTERM');
}

/** The primary dies, or else it freezes and wakes after the promotion, sure that it is still the primary. */
async function promote({ action, millis }: Fault, { rig, sendMore, untilResumed }: Scene): Promise<void> {
  const pair = rig.postgres;
  if (!pair) throw new Error('the rig has no standby');
  const old = pair.primary;
  const since = performance.now();
  const replace = async (): Promise<void> => {
    if (action === 'failover') await old.kill();
    else old.freeze();
    await pause(millis);
    await pair.promote();
    old.wake();
  };
  await Promise.all([replace(), sendMore(0.25)]);
  await untilResumed(since);
  await Promise.all([pair.renewStandby(), sendMore()]);
}
