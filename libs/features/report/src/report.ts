import type { Report, SenderFigures } from '@kulkutie/api-types';
import { DAY_MS } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { KINDS, type TrackChange } from '@kulkutie/kinds';
import {
  dataOf,
  type EventRow,
  overrideBehind,
  requirePeriod,
  type Span,
  type View,
} from '@kulkutie/read-models';
import { measureDeliveries } from './delivery-times';
import { pagesOf } from './period-events';
import { sharedRejections } from './shared-rejections';
import { type Counted, countTrackChanges } from './track-changes';
import { measureWarning, movedDeparture } from './warning';

/** With no `to` the period ends now, and with no `from` it lasts 24 hours. */
export async function reportOf(view: View, log: EventLog, span: Span): Promise<Report> {
  const now = view.isPast ? view.asOf : Date.now();
  const { to = Math.max(now + 1, span.from ?? 0), from = to - DAY_MS } = span;
  if (to < from) throw new UserError('the period ends before it starts; check from and to');
  requirePeriod(view, { from, to }, ['runs']);

  const stretch = { first: Number.MAX_SAFE_INTEGER, last: 0 };
  const senders = new Map<string, { accepted: number; rejected: number }>();
  const changes: Counted[] = [];
  const moves = new Map<string, number>();
  for (const kind of [...KINDS, 'rejection']) {
    for await (const page of pagesOf(view, kind, { from, to })) {
      for (const { seq, sender } of page) {
        stretch.first = Math.min(stretch.first, seq);
        stretch.last = Math.max(stretch.last, seq);
        if (sender !== null) {
          const counts = senders.get(sender) ?? { accepted: 0, rejected: 0 };
          senders.set(sender, counts);
          counts[kind === 'rejection' ? 'rejected' : 'accepted']++;
        }
        if (kind !== 'trackchange') continue;
        const row = view.bySeq(seq) as EventRow;
        const change = dataOf<TrackChange>(row);
        const source = overrideBehind(view, row) ? 'OPERATOR' : change.source;
        changes.push({ stationCode: change.stationCode, change: change.change, source });
        const departure = movedDeparture(change);
        if (departure) moves.set(departure, Math.max(seq, moves.get(departure) ?? 0));
      }
    }
  }
  for (const [sender, more] of sharedRejections(view, { from, to })) {
    const counts = senders.get(sender);
    if (counts) counts.rejected += more;
  }
  return {
    from: new Date(from).toISOString(),
    to: new Date(to).toISOString(),
    trackChanges: countTrackChanges(changes),
    warning: await measureWarning(view, log, [...moves.values()]),
    senders: [...senders]
      .map(([sender, counts]): SenderFigures => {
        const rejectionRate = counts.rejected / (counts.accepted + counts.rejected);
        return { sender, ...counts, rejectionRate };
      })
      .sort((a, b) => a.sender.localeCompare(b.sender, 'fi')),
    deliveries: await measureDeliveries(view, log, { from, to }, stretch),
  };
}
