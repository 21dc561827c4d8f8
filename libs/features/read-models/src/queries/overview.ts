import type { Overview } from '@kulkutie/api-types';
import { isoTime } from '@kulkutie/basics';
import { INPUT_KINDS } from '@kulkutie/kinds';
import { ALL } from '@kulkutie/contracts';
import { destinationsOf } from '@kulkutie/routing-rules';
import { archivedUntil } from '../archived';
import { keys } from '../keys';
import type { View } from '../view';
import { latestConflicts, latestTrackChanges } from './alerts';
import { rulesInForce } from './registers';
import { latestRejections } from './rejections';

const LATEST_FEW = { limit: 10 };
/** With no official list set, a faulty sender can make up any number of names. */
const MAX_CLIENT_SYSTEMS = 200;

export function overview(view: View): Overview {
  const [rules, until] = [rulesInForce(view), archivedUntil(view)];
  const names = rules ? destinationsOf(rules.rules) : [ALL];
  return {
    ...periodOfMessages(view),
    archivedUntil: until === undefined ? undefined : isoTime(until),
    clientSystems: clientSystems(view),
    rulesVersion: rules?.version,
    destinations: names.map((name) => destination(view, name)),
    trackChanges: latestTrackChanges(view, LATEST_FEW),
    conflicts: latestConflicts(view, LATEST_FEW),
    rejections: latestRejections(view, LATEST_FEW),
  };
}

function periodOfMessages(view: View): Pick<Overview, 'firstTime' | 'lastTime'> {
  const times = [...INPUT_KINDS, 'rejection' as const].flatMap((kind) =>
    ['min', 'max'].flatMap((end) => {
      const sql = `SELECT ${end}(time) AS time FROM marks WHERE key = @key AND time <= @asOf AND recorded <= @asOf`;
      return view.one<{ time: number | null }>(sql, { key: keys.kind(kind) })?.time ?? [];
    }),
  );
  if (times.length === 0) return {};
  return { firstTime: isoTime(Math.min(...times)), lastTime: isoTime(Math.max(...times)) };
}

export function clientSystems(view: View): Overview['clientSystems'] {
  const prefix = keys.clientSystem('');
  const systems = [];
  for (const key of view.keysUnder(prefix)) {
    const last = view.latest(key);
    if (last)
      systems.unshift({ name: key.slice(prefix.length), lastAt: isoTime(last.time), eventId: last.id });
    if (systems.length === MAX_CLIENT_SYSTEMS) break;
  }
  return systems;
}

function destination(view: View, name: string): Overview['destinations'][number] {
  const last = view.one<{ delivered: number; skipped: number; time: number }>(
    `SELECT sent_total AS delivered, skipped_total AS skipped, time FROM deliveries INDEXED BY deliveries_by_time
     WHERE destination = @name AND time <= @asOf ORDER BY time DESC, seq DESC, last DESC LIMIT 1`,
    { name },
  );
  if (!last) return { name, delivered: 0, skipped: 0 };
  return { name, delivered: last.delivered, skipped: last.skipped, lastAt: isoTime(last.time) };
}
