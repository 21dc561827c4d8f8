import type { TrainRun } from '@kulkutie/api-types';
import type { OverrideAction } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { ActionButton } from './actions';
import type { Action, Fields } from './confirmation';
import { send } from './send';
import { stopsAhead, type Target, WhichStop, WhichTrain } from './which-call';

const CHOICES: Record<OverrideAction, string> = {
  SET: 'Set',
  HIDE: 'Hide',
  RELEASE: 'Release',
};

function sendOverride(target: Target, { action, track, reason, sender }: Fields): Promise<string> {
  const now = action === 'SET' ? `is set to ${track}` : action === 'HIDE' ? 'is hidden' : 'is released';
  const done = `The track of train ${target.trainNumber} at ${target.stationCode} ${now}.`;
  return send('override', [{ ...target, action, track, reason }], { sender, done });
}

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
      <ActionButton label="Change" of={what} action={override(`Change ${what}?`, undefined, target)} />
      <ActionButton label="Release" of={what} action={release} />
    </>
  );
}

export function OverrideAnyTrain(): ReactNode {
  return <ActionButton label="Override a track" action={override('Override a track?', <WhichTrain />)} />;
}

export function OverrideOfRun({ run }: { run: TrainRun }): ReactNode {
  if (stopsAhead(run).length === 0) return undefined;
  const action = override(`Override a track of train ${run.trainNumber}?`, <WhichStop run={run} />);
  return <ActionButton label="Override a track" action={action} />;
}
