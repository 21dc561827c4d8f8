import type { UnknownPlatform } from '@kulkutie/api-types';
import { lastRowOf } from '@kulkutie/calls';
import { StationLink } from '../stations/register';
import { minuteOf } from '../time/helsinki';
import { TrainLink } from '../trains/train-name';
import type { Item } from './item';
import { OverrideOfCall } from './override';
import { targetOf } from './target';

export function platformItems(calls: readonly UnknownPlatform[]): Item[] {
  return calls.map((one) => {
    const { call, track, basedOn } = one;
    return {
      key: `platform ${call.callId}`,
      tone: 'bad',
      label: 'Unknown platform',
      what: (
        <>
          <TrainLink of={one} /> is routed to track {track} at <StationLink code={call.stationCode} />, which
          has no such platform.
        </>
      ),
      detail: `Due at ${minuteOf(lastRowOf(call).expectedTime)} · Passengers have no sure track until you set one.`,
      buttons: <OverrideOfCall target={targetOf(one, call, basedOn)} />,
    };
  });
}
