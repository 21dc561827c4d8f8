import type { Hit, Hits } from '@kulkutie/api-types';
import type { Acknowledgement } from '@kulkutie/kinds';
import { keys } from '../keys';
import { logged, type View } from '../view';
import { closuresOf } from './closures';
import { standingAt } from './standing';
import { unknownPlatforms } from './unknown-platforms';

const KINDS = ['conflict', 'impact'];
const LOOK_BACK_MILLIS = 7 * 86_400_000;
const MAX_OPEN = 500;
const MAX_ACKNOWLEDGED = 20;
const IS_OPEN = 'NOT EXISTS (SELECT 1 FROM marks a WHERE a.key = @prefix || e.id AND a.recorded <= @asOf)';

/** The closures, conflicts and impacts that wait for an operator, and those that were acknowledged last. */
export async function hitsToAcknowledge(view: View, now: number): Promise<Hits> {
  const standing = await standingAt(view, now);
  const closures = await closuresOf(view, standing, now);
  const paging = { from: now - LOOK_BACK_MILLIS, limit: MAX_OPEN + 1 };
  const open = KINDS.flatMap((kind) =>
    view.newest(keys.kind(kind), paging, IS_OPEN, { prefix: keys.acknowledged('') }),
  ).sort((a, b) => b.time - a.time || b.seq - a.seq);
  const latest = view.newest(keys.kind('acknowledgement'), { ...paging, limit: MAX_ACKNOWLEDGED });
  const listed = open.slice(0, MAX_OPEN).map((row) => logged<Hit>(row));
  const inForce = new Set(standing.flatMap((one) => (one.validity.from <= now ? one.notification.id : [])));
  return {
    closures,
    unknownPlatforms: unknownPlatforms(view, now),
    open: listed,
    ended: [...new Set(listed.map(({ notificationId }) => notificationId))].filter((id) => !inForce.has(id)),
    more: open.length > MAX_OPEN || undefined,
    acknowledged: latest.flatMap((row) => {
      const acknowledgement = logged<Acknowledgement>(row);
      const hit = view.byId(acknowledgement.eventId);
      return hit && KINDS.includes(hit.kind) ? { ...acknowledgement, hit: logged<Hit>(hit) } : [];
    }),
  };
}
