import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { addReports, type Report } from './report';

/** The share of one shard, such that the shares add up. */
export const shareOf = (total: number, shards: number, shard: number): number =>
  Math.floor((total + shard) / shards);

interface Whole {
  readonly seed: string;
  readonly log: string;
  readonly faults: number;
  readonly messages: number;
  readonly shards: number;
}

/** A campaign mostly waits for timeouts, so several fit on one machine. Each has its own process, platform and seed. */
export async function playShards(whole: Whole, flags: readonly string[]): Promise<Report> {
  const { log, faults, messages, shards } = whole;
  const play = async (_: unknown, shard: number): Promise<Report> => {
    const seed = `${whole.seed}.${shard + 1}`;
    const size = ['--faults', shareOf(faults, shards, shard), '--messages', shareOf(messages, shards, shard)];
    const args = [process.argv[1], '--json', '--seed', seed, '--log', log, ...size, ...flags].map(String);
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    process.on('exit', () => child.kill());
    const [output] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    if (output.startsWith('{')) return JSON.parse(output) as Report;
    return { ...addReports([]), passed: false, seed, log, failures: ['it ended with no report'] };
  };
  return addReports(await Promise.all(Array.from({ length: shards }, play)));
}
