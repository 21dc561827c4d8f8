import { type Reach, reachOf, registerAt, unplacedOf } from '@kulkutie/conflicts';
import type { Notification } from '@kulkutie/kinds';
import { keys } from '../keys';
import { modelCache } from '../model-cache';
import { flatMapInTurns } from '../turns';
import { dataOf, type EventRow, type View } from '../view';
import { stands } from './notifications';
import { afterFacts } from './registers';

/** The latest version of a notification that its state has not ended. */
export interface Standing extends Reach {
  readonly eventId: string;
  readonly seq: number;
  readonly receivedAt: number;
  /** The IDs that the register lacks. */
  readonly unplaced: readonly string[];
  /** It is another once the notification or the register has changed. */
  readonly key: string;
}

const versionsOf = modelCache<string, Standing[]>(100_000);
const listsOf = modelCache<string, Promise<Standing[]>>(2);

/** Those that are in force at a time, or will be later. */
export async function standingAt(view: View, now: number): Promise<Standing[]> {
  const position = afterFacts(view);
  const lists = listsOf(view);
  const list = lists.get(position) ?? readStanding(view, position);
  lists.set(position, list, { size: 1 });
  try {
    return (await list).filter(({ validity }) => validity.until > now);
  } catch (error) {
    lists.delete(position);
    throw error;
  }
}

async function readStanding(view: View, position: string): Promise<Standing[]> {
  const register = view.latest(keys.kind('elements'))?.seq;
  const latest = view.all<{ seq: number }>(
    `SELECT seq FROM notifications n WHERE state = iif(kind = 'trackwork', 'ACTIVE', 'SENT') AND ${stands('n')}
       AND NOT EXISTS (SELECT 1 FROM notifications later
         WHERE later.id = n.id AND later.version > n.version AND ${stands('later')})`,
  );
  const facts = view.facts();
  const read = (seq: number, key: string): Standing[] => {
    const row = view.bySeq(seq) as EventRow;
    const notification = dataOf<Notification>(row);
    const reach = reachOf(facts, notification, position);
    if (!reach) return [];
    const unplaced = unplacedOf(registerAt(facts, position), notification);
    // The rest is mostly coordinates, which would fill the memory.
    const { id, version, modified } = notification;
    return [
      {
        ...reach,
        notification: { id, version, modified },
        eventId: row.id,
        seq,
        receivedAt: row.time,
        unplaced,
        key,
      },
    ];
  };
  return flatMapInTurns(latest, ({ seq }) => {
    const key = `${seq} ${register}`;
    const found = versionsOf(view).get(key) ?? read(seq, key);
    versionsOf(view).set(key, found, { size: 1 });
    return found;
  });
}
