import type { CallImpact, Closure, ClosureHit } from '@kulkutie/api-types';
import { addDays, DAY_MS, helsinkiDay, isoTime, MINUTE_MS } from '@kulkutie/basics';
import { dueUntil, lastRowOf } from '@kulkutie/calls';
import { FOR_EVER, LIVE_MILLIS, severityOf } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import type { Acknowledgement } from '@kulkutie/kinds';
import { keys } from '../keys';
import { flatMapInTurns } from '../turns';
import { dataOf, MARKED, type View } from '../view';
import { callImpacts, routesHitAtStart } from './impact';
import { mayHit, runFacts, runsBetween } from './run-facts';
import type { Standing } from './standing';

const MAX_HITS = 1000;
/** With no actual time, a train has left this long after it was expected to. */
const LEAVING_MILLIS = 5 * MINUTE_MS;

const hitsOfRun = runFacts<{ readonly call: CallImpact; readonly due: number }>();

/** With only what trains cannot use. Lesser restrictions are everywhere, and would bury the rest. */
export function closing(standing: readonly Standing[]): Standing[] {
  return standing.flatMap((one) => {
    const claims = one.claims.filter(({ reason }) => severityOf(reason) === 'CONFLICT');
    return claims.length > 0 ? { ...one, claims } : [];
  });
}

/** The closures that hit a call that is still ahead, or that will hit a live route. The first to start comes first. */
export async function closuresOf(view: View, standing: readonly Standing[], now: number): Promise<Closure[]> {
  const closures = closing(standing).sort((a, b) => a.validity.from - b.validity.from);
  const calls = await callsAhead(view, closures, now);
  return flatMapInTurns(closures, (closure): Closure[] => {
    const { notification, validity, receivedAt } = closure;
    const inForce = validity.from <= now;
    // Once it is in force, the routes that it hits are events.
    const isNear = !inForce && validity.from < now + LIVE_MILLIS;
    const routes = isNear ? routesHitAtStart(view, closure) : [];
    const ahead = (calls.get(closure) ?? []).sort((a, b) => (a.expectedTime < b.expectedTime ? -1 : 1));
    // An acknowledgement names a train and a phase, so a new train, and the start, each bring it back.
    const hitOf = (what: string, element: string): ClosureHit => {
      const id = eventId('closure', notification.id, inForce ? 'in force' : 'coming', what, element);
      const seen = view.one(`SELECT e.data FROM ${MARKED} WHERE m.key = @key AND m.recorded <= @asOf`, {
        key: keys.acknowledged(id),
      });
      return { id, acknowledgedBy: seen && dataOf<Acknowledgement>(seen).author };
    };
    const hits = [
      ...ahead.slice(0, MAX_HITS).map((call) => ({ ...hitOf(call.callId, call.elementId), call })),
      ...routes.map((route) => ({ ...hitOf(route.routeSetId, route.elementId), route })),
    ];
    if (hits.length === 0) return [];
    return [
      {
        notificationId: notification.id,
        time: isoTime(inForce ? Math.max(receivedAt, validity.from) : receivedAt),
        from: isoTime(validity.from),
        until: validity.until === FOR_EVER ? undefined : isoTime(validity.until),
        inForce,
        hits,
        more: ahead.length > MAX_HITS || undefined,
      },
    ];
  });
}

/** It goes by run, and not by closure, so that no run is read twice. */
async function callsAhead(
  view: View,
  closures: readonly Standing[],
  now: number,
): Promise<Map<Standing, CallImpact[]>> {
  const closuresAt = mayHit(closures);
  const found = new Map(closures.map((closure): [Standing, CallImpact[]] => [closure, []]));
  const runs = closures.length > 0 ? runsBetween(view, addDays(helsinkiDay(now), -1), '9999') : [];
  const askerOf = hitsOfRun(view, runs.length);
  await flatMapInTurns(runs, (name) => {
    const day = Date.parse(name.departureDate);
    const near = closuresAt(name).filter(
      ({ validity }) => validity.from < day + 2 * DAY_MS && validity.until > day - DAY_MS,
    );
    if (near.length === 0) return [];
    const ask = askerOf(name);
    for (const closure of near) {
      const hit = ask(closure.key, (run) =>
        callImpacts(closure, run).flatMap((call) => {
          const whole = run.calls.find(({ callId }) => callId === call.callId);
          const last = whole && lastRowOf(whole);
          return whole && last && !last.over ? { call, due: dueUntil(whole, last) } : [];
        }),
      );
      found.get(closure)?.push(...hit.flatMap(({ call, due }) => (due > now - LEAVING_MILLIS ? call : [])));
    }
    return [];
  });
  return found;
}
