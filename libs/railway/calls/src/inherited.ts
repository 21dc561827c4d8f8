// Version 0.1.0 logged what each route did, and no state. This reads the tracks that it showed out of those judgements.
import type { CallState, RowState } from './call-state';
import type { CallRef, Judgement } from './judgement';
import { nearest } from './nearest';
import { type Call, type Plan, type Rows, scheduledAt } from './plan';

export interface InheritedCall extends Rows<Partial<RowState>>, Pick<CallState, 'stationCode' | 'left'> {
  readonly ref: CallRef;
}

export function inherit(before: readonly InheritedCall[], judgement: Judgement): InheritedCall[] {
  const { routeType, routeEnd: end = '', routeSetAt = '' } = judgement;
  const calls = [...before];
  for (const { stationCode, track, role, call: ref, rows, changes } of judgement.stations) {
    if (!ref || !rows) continue;
    const route = { track, end, setAt: Date.parse(routeSetAt) };
    const after = (kept?: CallState['left']): CallState['left'] =>
      routeType === 'T' ? route : kept?.end === end && kept.track === track ? undefined : kept;
    let call: InheritedCall = { ...calls[ref.id], stationCode, ref };
    for (const type of rows) {
      const change = changes?.find(({ appliesTo }) => appliesTo.includes(type))?.change;
      // After `RESTORED` it showed the timetable's track again, wherever that moved.
      const told = change && {
        shown: change === 'RESTORED' ? undefined : track,
        told: true as const,
        withdrawable: change === 'CHANGED' || change === 'CONFIRMED' || undefined,
        withdrawn: change === 'WITHDRAWN' || undefined,
      };
      const row = { ...call[type], ...told, route: after(call[type]?.route), matchedAt: route.setAt };
      call = { ...call, [type]: row };
    }
    calls[ref.id] = role === 'start' ? { ...call, left: after(call.left) } : call;
  }
  return calls;
}

/** By the index of the plan's call. */
export function locate(inherited: readonly InheritedCall[], plan: Plan): Map<number, InheritedCall> {
  const found = new Map<number, InheritedCall>();
  for (const known of inherited.filter(Boolean)) {
    const visits = plan.callsAt.get(known.stationCode) ?? [];
    const { visit = { number: 1, of: 1 }, scheduledTime } = known.ref;
    const distance = (call: Call, time = scheduledTime): number =>
      Math.abs(scheduledAt(call) - Date.parse(time));
    const call = visits.length === visit.of ? visits[visit.number - 1] : nearest(visits, distance);
    const rival = call && found.get(call.index);
    if (!call || (rival && distance(call, rival.ref.scheduledTime) < distance(call))) continue;
    // A visit that has been dropped must not hand its track to the train's other visit.
    const neighbours = visits.length === visit.of ? [] : [visit.previous, visit.next];
    if (!neighbours.some((time) => time && distance(call, time) < distance(call)))
      found.set(call.index, known);
  }
  return found;
}

/** A route that 0.1.0 did not follow is forgotten, or the next version would announce it as news. */
export function inheritRow(row: RowState, known: Partial<RowState> = {}): RowState {
  const shown = known.shown ?? row.shown;
  const route = row.stop && known.route?.track !== shown ? undefined : known.route;
  return { ...row, ...known, shown, route };
}
