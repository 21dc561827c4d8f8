import type { OverrideInForce } from '@kulkutie/api-types';
import { lastRowOf } from '@kulkutie/calls';
import { StationLink } from '../stations/register';
import { minuteOf } from '../time/helsinki';
import { TrainLink } from '../trains/train-name';
import type { Item } from './item';
import { OverrideInForceButtons } from './override';
import { targetOf } from './target';

export function overrideItems(overrides: readonly OverrideInForce[]): Item[] {
  return overrides.map((override) => {
    const { call, time, track, author, reason } = override;
    const routed = call.departure?.overriddenRouteTrack ?? call.arrival?.overriddenRouteTrack;
    const target = targetOf(override, call, override.basedOn);
    return {
      key: call.callId,
      tone: routed ? 'bad' : 'info',
      label: 'Override',
      since: time,
      what: (
        <>
          <TrainLink of={override} /> at <StationLink code={call.stationCode} />{' '}
          {track ? `is shown on track ${track}.` : 'has its track hidden.'}{' '}
          {routed && <b>Its route goes to track {routed}.</b>}
        </>
      ),
      detail: `Due at ${minuteOf(lastRowOf(call).scheduledTime)} · ${author}: ${reason}`,
      buttons: <OverrideInForceButtons target={target} />,
    };
  });
}
