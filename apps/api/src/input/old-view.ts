import { decodePayload, checkOverride, obstacleOf, type Override } from '@kulkutie/kinds';
import { isRecord } from '@kulkutie/basics';
import { lastRowOf } from '@kulkutie/calls';
import { platformsFor, type View, viewOfRun } from '@kulkutie/read-models';
import { ANY_TEXT, FLAG, InQuery } from '../http/parameter-types';
import { Refusal } from '../http/problem';
import { SenderQuery } from './takes-messages';

export class IngestQuery extends SenderQuery {
  @InQuery(ANY_TEXT, 'For an override: the shown track as its author saw it, or `none`.') shownTrack?: string;
  @InQuery(FLAG, 'For an override: its track must be open and free.') ifFree?: boolean;
}

/** Validation knows only of colleagues' overrides. What routes, timetables and closures have changed is in the read models. */
export async function refuseOldView(view: View, body: Uint8Array, query: IngestQuery): Promise<void> {
  for (const { shape } of decodePayload('override', body)) {
    const checked = checkOverride(isRecord(shape) ? shape : {}, '');
    // Validation tells what is wrong with any other.
    const change = checked.ok && (await changeSince(view, checked.value, query));
    if (change) throw new Refusal(409, change);
  }
}

async function changeSince(view: View, override: Override, seen: IngestQuery): Promise<string | undefined> {
  const { trainNumber, stationCode, scheduledTime, action, track } = override;
  const call = viewOfRun(view, override)?.calls.find(
    (one) =>
      one.stationCode === stationCode &&
      [one.arrival, one.departure].some(
        (row) => row && (scheduledTime ?? row.scheduledTime) === row.scheduledTime,
      ),
  );
  if (!call) return undefined;
  const row = lastRowOf(call);
  const where = `train ${trainNumber} at ${stationCode}`;
  const shown = row.shownTrack ? `track ${row.shownTrack}` : 'no track';
  if (action === 'RELEASE' && row.trackSource !== 'OPERATOR')
    return `${where} has no override in force; passengers are shown ${shown}`;
  if (seen.shownTrack !== undefined && seen.shownTrack !== (row.shownTrack ?? 'none'))
    return `${where} is shown ${shown} by now; look again`;
  const platform =
    seen.ifFree && (await platformsFor(view, call, Date.now())).find((one) => one.track === track);
  const obstacle = platform && obstacleOf(platform);
  return obstacle ? `track ${track} is ${obstacle} by now; choose another` : undefined;
}
