import { SERVICES } from '@kulkutie/contracts';
import { Dice } from '@kulkutie/simulator';
import { DUPLICATE_WINDOW_SECONDS, type LogKind } from './rig';

export type Action =
  | 'kill'
  | 'power'
  | 'outage'
  | 'freeze'
  | 'stall'
  | 'takeover'
  | 'cut'
  | 'lock'
  | 'failover'
  | 'depose'
  | 'archive'
  | 'erase';

export interface Fault {
  readonly action: Action;
  /** A process, a proxy, or `everything`. */
  readonly target: string;
  /** Which node, or which api, where there are several: from 0 to 1. */
  readonly which: number;
  /** How long it lasts. */
  readonly millis: number;
  /** How far into its share of the traffic it strikes, from 0 to 1. */
  readonly strikesAt: number;
  /** It does not wait for the platform to recover from the fault before it. */
  readonly hasty: boolean;
}

export const isPromotion = (action: Action): boolean => action === 'failover' || action === 'depose';

const WINDOW = DUPLICATE_WINDOW_SECONDS * 1000;

const MILLIS: Record<Action, readonly [number, number]> = {
  kill: [0, 300],
  power: [0, WINDOW + 500],
  outage: [WINDOW + 200, WINDOW + 800],
  freeze: [100, 1200],
  // Longer than any request waits for its answer.
  stall: [4200, 5000],
  // How long the woken replica and its successor run side by side.
  takeover: [300, 900],
  cut: [100, WINDOW + 500],
  lock: [300, 2000],
  // How long after it has begun a file, or named one, the command is killed.
  archive: [0, 60],
  // The most that passes between its erasure's delivery and the command's kill.
  erase: [0, 200],
  // How long it takes to notice that the primary is gone.
  failover: [500, 2000],
  depose: [500, 2000],
};

type Card = readonly [Action, string];

const onLog = (...actions: Action[]): Card[] => actions.map((action) => [action, 'log']);

const ON_THE_LOG: Record<LogKind, readonly Card[]> = {
  sqlite: onLog('lock', 'archive'),
  esdb: onLog('kill', 'outage', 'freeze', 'cut'),
  postgres: [
    ...onLog('failover', 'depose', 'power', 'kill', 'freeze', 'cut', 'archive'),
    ['outage', 'standby'],
  ],
};

/** What sets the campaign on PostgreSQL apart, for the shortest one too. */
const POSTGRES_OPENING: readonly Card[] = [
  ['failover', 'log'],
  ['takeover', 'validation'],
  ['kill', 'nats-server'],
];

function shuffled(cards: readonly Card[], dice: Dice): Card[] {
  return cards
    .map((card) => ({ card, place: dice.fraction() }))
    .sort((a, b) => a.place - b.place)
    .map(({ card }) => card);
}

/** After a fixed opening, which ends with a power cut, faults are dealt from a deck that has every sort. */
export function planFaults(seed: string, count: number, log: LogKind, powerCuts = true): Fault[] {
  const dice = new Dice(seed, 'faults');
  const each = (action: Action, targets: readonly string[]): Card[] =>
    targets.map((target) => [action, target]);
  const processes = [...SERVICES, 'nats-server'];
  const workers = SERVICES.filter((name) => name !== 'api');
  const servers = log === 'sqlite' ? ['nats-server'] : ['nats-server', 'log'];
  const isPossible = ([action]: Card): boolean => powerCuts || action !== 'power';
  const opening = log === 'postgres' ? POSTGRES_OPENING : shuffled(each('kill', processes), dice);
  const cards = [...opening, ...each('power', ['everything'])].filter(isPossible);
  while (cards.length < count) {
    const deck = [
      ...each('kill', [...processes, 'nats-server', 'everything']),
      ...each('power', ['everything', 'everything', 'nats-server', 'nats-server']),
      ...each('outage', [...workers, 'nats-server']),
      ...each('freeze', processes),
      ...each('stall', [dice.pick(workers), dice.pick(servers)]),
      ...each('cut', [...SERVICES, 'sender', 'everything']),
      ...each('takeover', [dice.pick(workers)]),
      ...onLog('erase'),
      ...ON_THE_LOG[log],
      ...ON_THE_LOG[log],
    ];
    cards.push(...shuffled(deck.filter(isPossible), dice));
  }
  return cards.slice(0, count).map(([action, target], index) => {
    const own = new Dice(seed, 'fault', index);
    const millis = own.between(...MILLIS[action]);
    // These start from a platform that is at work.
    const hasty =
      own.chance(0.25) && !['takeover', 'archive', 'erase'].includes(action) && !isPromotion(action);
    return { action, target, millis, strikesAt: 0.2 + 0.5 * own.fraction(), hasty, which: own.fraction() };
  });
}
