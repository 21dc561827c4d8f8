import type { UnknownPlatform } from '@kulkutie/api-types';
import { addDays, helsinkiDay, HOUR_MS } from '@kulkutie/basics';
import { lastRowOf, unknownPlatformsOf } from '@kulkutie/calls';
import { keys } from '../keys';
import type { View } from '../view';
import { lastOverrides } from './overrides';
import { runOf, viewOfRun } from './run-views';

/** A train that nobody reports on is taken to have gone by then. */
const GONE_AFTER = HOUR_MS;

/** The calls still ahead whose track is withdrawn, as their route goes to a platform that does not exist. */
export function unknownPlatforms(view: View, now: number): UnknownPlatform[] {
  return [-2, -1, 0, 1].flatMap((days) => {
    const departureDate = addDays(helsinkiDay(now), days);
    const prefix = keys.unknownPlatform(departureDate);
    return [...view.keysUnder(prefix)].flatMap((key) => {
      const name = { departureDate, trainNumber: key.slice(prefix.length) };
      const ahead = (viewOfRun(view, name)?.calls ?? []).filter((call) => {
        const last = lastRowOf(call);
        return !last.over && (last.delayUnknown ?? Date.parse(last.expectedTime) > now - GONE_AFTER);
      });
      const tracks = ahead.length > 0 ? unknownPlatformsOf(runOf(view, name)) : undefined;
      return ahead.flatMap((call) => {
        const track = tracks?.get(call.callId);
        return track ? { ...name, track, call, basedOn: lastOverrides(view, name)[call.stationCode] } : [];
      });
    });
  });
}
