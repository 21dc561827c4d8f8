import type { CallImpact, TrainRun } from '@kulkutie/api-types';
import type { OverrideAction } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { Refusal } from '../api/request';
import { minuteOf } from '../time/helsinki';
import { nameOfTrain } from '../trains/train-name';
import { ActionButton } from './actions';
import type { Action } from './confirmation';
import { PlatformHint, Platforms } from './platforms';
import { sendOverride } from './send-override';
import type { Target } from './target';
import { stopsAhead, WhichStop, WhichTrain } from './which-call';

const CHOICES: Record<OverrideAction, string> = {
  SET: 'Set',
  HIDE: 'Hide',
  RELEASE: 'Release',
};

/** With no `target`, the field `stop` of `whichCall` names the call. */
function override(question: string, whichCall: ReactNode, target?: Target): Action {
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
    run: (fields) => sendOverride(target ?? (JSON.parse(fields.stop ?? '{}') as Target), fields),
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
          New track <input name="track" list="free-platforms" required autoComplete="off" />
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
      <ActionButton
        label="Change"
        of={what}
        action={override(`Change ${what}?`, <PlatformHint target={target} />, target)}
      />
      <ActionButton label="Release" of={what} action={release} />
    </>
  );
}

/** For a call whose own track is closed. Another platform is no cure for a closed station or section. */
export function MoveButton({ call }: { call: CallImpact }): ReactNode {
  const { carriesPassengers, stops, actualTime, reason, stationCode, elementName, expectedTime } = call;
  if (!carriesPassengers || !stops || actualTime || reason !== 'closed') return undefined;
  const what = `${nameOfTrain(call)} at ${stationCode}`;
  const move: Action = {
    question: `Move ${what} at ${minuteOf(expectedTime)} from track ${call.shownTrack}?`,
    body: (
      <>
        <Platforms target={call} />
        <label>
          Reason <input name="reason" required maxLength={500} defaultValue={`${elementName} is closed`} />
        </label>
        <small>Screens and announcements change at once. Only traffic control can change the route.</small>
      </>
    ),
    confirm: 'Tell passengers',
    isSigned: true,
    async run(fields) {
      if (!fields.offered) throw new Refusal(409, 'no platform is chosen');
      return sendOverride(call, { ...fields, action: 'SET' });
    },
  };
  return <ActionButton label="Move" of={what} action={move} />;
}

export function OverrideOfCall({ target }: { target: Target }): ReactNode {
  const what = `the track of train ${target.trainNumber} at ${target.stationCode}`;
  return (
    <ActionButton
      label="Override"
      of={what}
      action={override(`Override ${what}?`, <PlatformHint target={target} />, target)}
    />
  );
}

export function OverrideAnyTrain(): ReactNode {
  return <ActionButton label="Override a track" action={override('Override a track?', <WhichTrain />)} />;
}

export function OverrideOfRun({ run }: { run: TrainRun }): ReactNode {
  if (stopsAhead(run).length === 0) return undefined;
  const action = override(`Override a track of train ${run.trainNumber}?`, <WhichStop runs={[run]} />);
  return <ActionButton label="Override a track" action={action} />;
}
