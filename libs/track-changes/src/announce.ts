import type { StationRegister } from '@kulkutie/stations';
import type { Judgement } from './judgement';
import type { Plan } from './plan';
import { textsOf } from './texts';
import type { TrackChange } from './track-change';

export function announcesAnything(judgement: Judgement): boolean {
  return judgement.stations.some((station) => station.changes);
}

/** The messages that a judgement calls for, in route order. */
export function announce(
  judgement: Judgement,
  causedBy: string,
  plan: Plan,
  register: StationRegister,
): TrackChange[] {
  const { trainNumber, routeSetAt } = judgement;
  if (trainNumber === undefined) return [];
  return judgement.stations.flatMap(({ stationCode, track, changes = [] }) =>
    changes.map(({ change, ...rows }) => {
      const { departureDate } = plan;
      const facts = { change, trainNumber, departureDate, stationCode, ...rows, track, routeSetAt, causedBy };
      return { ...facts, text: textsOf(facts, plan, register.get(stationCode)) };
    }),
  );
}
