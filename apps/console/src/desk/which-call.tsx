import type { Call, CallRow, TrainRun } from '@kulkutie/api-types';
import type { Override } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { useRead } from '../api/use-read';
import { useStationName } from '../stations/register';
import { platformNow } from '../time/clock';
import { minuteOf, wallClockOf } from '../time/helsinki';
import { nameOfTrack } from '../trains/track';
import { nameOfTrain } from '../trains/train-name';

export type Target = Pick<Override, 'trainNumber' | 'departureDate' | 'stationCode' | 'scheduledTime'>;

export function targetOf(run: Pick<Target, 'trainNumber' | 'departureDate'>, call: Call): Target {
  return {
    trainNumber: run.trainNumber,
    departureDate: run.departureDate,
    stationCode: call.stationCode,
    scheduledTime: (call.departure ?? call.arrival)?.scheduledTime,
  };
}

/** The passenger stops that the train has not left. */
export function stopsAhead({ calls, carriesPassengers }: TrainRun): { call: Call; row: CallRow }[] {
  return (carriesPassengers ? calls : []).flatMap((call) => {
    const row = call.departure ?? call.arrival;
    return row && !row.actualTime && (row.commercialStop || call.arrival?.commercialStop)
      ? { call, row }
      : [];
  });
}

/** The stop is chosen from the train's own, as a Ring Rail train calls at a station twice. */
export function WhichTrain(): ReactNode {
  const [typed, setTyped] = useState('');
  const [date, setDate] = useState(wallClockOf(platformNow()).slice(0, 10));
  const train = typed.trim().replace(/^[a-z]+\s+/i, '');
  return (
    <>
      <div className="which-call">
        <label>
          Train number
          <input
            required
            autoComplete="off"
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        </label>
        <label>
          Departure date
          <input type="date" required value={date} onChange={({ target }) => setDate(target.value)} />
        </label>
      </div>
      {train && date ? <StopsOfTrain train={train} date={date} /> : <WhichStop />}
    </>
  );
}

function StopsOfTrain(name: { train: string; date: string }): ReactNode {
  const { answer: run, error } = useRead('/train-runs/{date}/{train}', name);
  const isOver = run && stopsAhead(run).length === 0;
  const cause = isOver ? `${nameOfTrain(run)} has no passenger stop ahead` : !run && error?.message;
  return (
    <>
      <WhichStop run={run} />
      {cause && (
        <p className="callout warn" role="alert">
          No stop to choose: {cause}.
        </p>
      )}
    </>
  );
}

/** Its value is a `Target`, as JSON. */
export function WhichStop({ run }: { run?: TrainRun }): ReactNode {
  const stationName = useStationName();
  return (
    <label>
      Stop
      <select name="stop" required>
        <option value="">{run ? `Choose a stop of ${nameOfTrain(run)}` : 'Name a train first'}</option>
        {run &&
          stopsAhead(run).map(({ call, row }) => (
            <option key={call.callId} value={JSON.stringify(targetOf(run, call))}>
              {stationName(call.stationCode)} {minuteOf(row.scheduledTime)}, track{' '}
              {nameOfTrack(row.shownTrack)}
            </option>
          ))}
      </select>
    </label>
  );
}
