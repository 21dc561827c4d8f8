import type { Call, TrainRun } from '@kulkutie/api-types';
import type { Override, OverrideAction } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { useStationName } from '../stations/register';
import { platformNow } from '../time/clock';
import { minuteOf, wallClockOf } from '../time/helsinki';
import { nameOfTrack } from '../trains/track';
import { ActionButton } from './actions';
import type { Action, Fields } from './confirmation';
import { send } from './send';

type Target = Pick<Override, 'trainNumber' | 'departureDate' | 'stationCode' | 'scheduledTime'>;

const CHOICES: Record<OverrideAction, string> = {
  SET: 'Set a track',
  HIDE: 'Hide it',
  RELEASE: 'Release it',
};

export function targetOf(run: Pick<Target, 'trainNumber' | 'departureDate'>, call: Call): Target {
  return {
    trainNumber: run.trainNumber,
    departureDate: run.departureDate,
    stationCode: call.stationCode,
    scheduledTime: (call.departure ?? call.arrival)?.scheduledTime,
  };
}

function sendOverride(target: Partial<Target>, { action, track, reason, sender }: Fields): Promise<string> {
  const now = action === 'SET' ? `is set to ${track}` : action === 'HIDE' ? 'is hidden' : 'is released';
  const done = `The track of train ${target.trainNumber} at ${target.stationCode} ${now}.`;
  return send('override', [{ ...target, action, track, reason }], { sender, done });
}

/** `whichCall` are the fields from which `target` tells the call. */
function override(
  question: string,
  whichCall: ReactNode,
  target: (fields: Fields) => Partial<Target>,
): Action {
  return {
    question,
    body: (
      <>
        {whichCall}
        <Decision />
      </>
    ),
    confirm: 'Tell passengers',
    isSigned: true,
    run: (fields) => sendOverride(target(fields), fields),
  };
}

function Decision(): ReactNode {
  const [chosen, choose] = useState('SET');
  return (
    <>
      <div className="choices" role="radiogroup" aria-label="What to do">
        {Object.entries(CHOICES).map(([value, name]) => (
          <label key={value} className="inline">
            <input
              type="radio"
              name="action"
              value={value}
              checked={value === chosen}
              onChange={() => choose(value)}
            />
            {name}
          </label>
        ))}
      </div>
      {chosen === 'SET' && (
        <label>
          New track <input name="track" required autoComplete="off" />
        </label>
      )}
      <label>
        Reason <input name="reason" required={chosen !== 'RELEASE'} maxLength={500} />
      </label>
      <small>Screens and announcements change at once. It holds until it is released.</small>
    </>
  );
}

export function OverrideInForceButtons({ target }: { target: Target }): ReactNode {
  const what = `the override of train ${target.trainNumber} at ${target.stationCode}`;
  const release: Action = {
    question: `Release ${what}?`,
    body: <p>Passengers are shown the track of the route again, or else the timetable’s.</p>,
    confirm: 'Release',
    isSigned: true,
    run: (fields) => sendOverride(target, { ...fields, action: 'RELEASE' }),
  };
  return (
    <>
      <ActionButton label="Change" of={what} action={override(`Change ${what}?`, undefined, () => target)} />
      <ActionButton label="Release" of={what} action={release} />
    </>
  );
}

export function OverrideAnyTrain(): ReactNode {
  const whichCall = (
    <div className="which-call">
      <label>
        Train <input name="trainNumber" required autoComplete="off" />
      </label>
      <label>
        Station code <input name="stationCode" required autoCapitalize="characters" />
      </label>
      <label>
        Departure date
        <input
          name="departureDate"
          type="date"
          required
          defaultValue={wallClockOf(platformNow()).slice(0, 10)}
        />
      </label>
    </div>
  );
  const action = override('Override a track?', whichCall, ({ trainNumber, departureDate, stationCode }) => ({
    trainNumber,
    departureDate,
    stationCode: stationCode?.toUpperCase(),
  }));
  return <ActionButton label="Override a track" action={action} />;
}

/** For the stops that the train has not left. */
export function OverrideOfRun({ run }: { run: TrainRun }): ReactNode {
  const stationName = useStationName();
  const stops = run.calls.flatMap((call) => {
    const row = call.departure ?? call.arrival;
    return row && !row.actualTime && (row.commercialStop || call.arrival?.commercialStop)
      ? { call, row }
      : [];
  });
  if (!run.carriesPassengers || stops.length === 0) return undefined;
  const whichCall = (
    <label>
      Stop
      <select name="callId" required>
        <option value="">Choose one</option>
        {stops.map(({ call, row }) => (
          <option key={call.callId} value={call.callId}>
            {stationName(call.stationCode)} {minuteOf(row.scheduledTime)}, track {nameOfTrack(row.shownTrack)}
          </option>
        ))}
      </select>
    </label>
  );
  const action = override(`Override a track of train ${run.trainNumber}?`, whichCall, ({ callId }) => {
    const call = run.calls.find((each) => each.callId === callId);
    return call ? targetOf(run, call) : {};
  });
  return <ActionButton label="Override a track" action={action} />;
}
