import { callIdOf, type StationRegister, type TrackChange } from '@kulkutie/kinds';
import type { Judgement } from './judgement';
import type { Plan } from './plan';
import { textsOf } from './texts';

export function announcesAnything(judgement: Judgement): boolean {
  return judgement.stations.some((station) => station.changes);
}

/** The messages that a judgement calls for. `cause` is the event that was judged. */
export function announce(
  judgement: Judgement,
  cause: { readonly id: string; readonly time: string },
  plan: Plan,
  register: StationRegister,
): TrackChange[] {
  const { trainNumber, departureDate } = plan;
  return judgement.stations.flatMap(({ stationCode, track, call, changes = [] }) =>
    changes.map((row) => {
      const facts = {
        change: row.change,
        trainNumber,
        departureDate,
        stationCode,
        callId: call && callIdOf(plan, stationCode, call.id),
        appliesTo: row.appliesTo,
        scheduledTime: row.scheduledTime,
        plannedTrack: row.plannedTrack,
        previousTrack: row.previousTrack,
        track: row.track ?? track,
        hidden: row.hidden,
        source: row.source,
        released: judgement.override === 'RELEASE' || undefined,
        routeSetAt: row.routeSetAt ?? judgement.routeSetAt ?? cause.time,
        expiresAt: row.expiresAt,
        expired: row.expired,
        causedBy: cause.id,
      };
      return { ...facts, text: textsOf(facts, plan, register.get(stationCode)) };
    }),
  );
}
