import type { LoggedRejection, RejectionGroup } from '@kulkutie/api-types';
import { DAY_MS, isoTime } from '@kulkutie/basics';
import type { Rejection } from '@kulkutie/contracts';
import { requireSpan } from '../archived';
import { fieldPattern, keys } from '../keys';
import { dataOf, LATEST, logged, type Paging, type Span, type View } from '../view';

const WEEK_MS = 7 * DAY_MS;
const MAX_GROUPS = 500;

export interface Cause {
  readonly sender?: string;
  readonly code?: string;
  readonly field?: string;
}

const MATCHES = '(@code IS NULL OR f.code = @code) AND (@field IS NULL OR f.field = @field)';

export function latestRejections(view: View, query: Cause & Paging): LoggedRejection[] {
  const { sender, code } = query;
  const field = query.field === undefined ? undefined : fieldPattern(query.field);
  const wider = code === undefined ? keys.kind('rejection') : keys.rejectedCode(code);
  const where = `EXISTS (SELECT 1 FROM faults f WHERE f.time = m.time AND f.seq = m.seq AND ${MATCHES})`;
  return view
    .newest(sender === undefined ? wider : keys.rejectedSender(sender), query, where, { code, field })
    .map((row) => logged<Rejection>(row));
}

export function rejectionGroups(
  view: View,
  { sender, code, field, from, to }: Cause & Span,
): RejectionGroup[] {
  requireSpan(view, { from, to });
  const latest = view.newest(keys.kind('rejection'), { to, limit: 1 })[0];
  if (!latest) return [];
  const groups = view.all<Required<Cause> & { count: number; seq: number }>(
    `SELECT sender, code, field, count(*) AS count, max(seq) AS seq FROM faults f
     WHERE time BETWEEN @from AND @until AND recorded <= @asOf
       AND (@sender IS NULL OR sender = @sender) AND ${MATCHES}
     GROUP BY sender, code, field ORDER BY count DESC, seq DESC LIMIT ${MAX_GROUPS}`,
    {
      sender,
      code,
      field: field === undefined ? undefined : fieldPattern(field),
      from: from ?? latest.time - WEEK_MS,
      until: Math.min(view.asOf, (to ?? LATEST) - 1),
    },
  );
  return groups.flatMap(({ seq, ...group }) => {
    const last = view.bySeq(seq);
    const fault =
      last &&
      dataOf<Rejection>(last).errors.find(
        (one) => one.code === group.code && fieldPattern(one.field) === group.field,
      );
    return fault ? { ...group, lastId: last.id, lastTime: isoTime(last.time), message: fault.message } : [];
  });
}
