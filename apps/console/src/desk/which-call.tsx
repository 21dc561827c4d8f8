import type { Call, CallRow, TrainRun } from '@kulkutie/api-types';
import { addDays } from '@kulkutie/basics';
import { lastRowOf } from '@kulkutie/calls';
import { type ReactNode, useState } from 'react';
import { useRead } from '../api/use-read';
import { useStationName } from '../stations/register';
import { platformNow } from '../time/clock';
import { HOUR, minuteOf, wallClockOf } from '../time/helsinki';
import { nameOfTrack } from '../trains/track';
import { nameOfTrain } from '../trains/train-name';
import { PlatformHint } from './platforms';
import { type Target, targetOf } from './target';

/** The passenger stops that the train has not left. */
export function stopsAhead({ calls, carriesPassengers }: TrainRun): { call: Call; row: CallRow }[] {
  return (carriesPassengers ? calls : []).flatMap((call) => {
    const row = lastRowOf(call);
    return !row.actualTime && !row.cancelled && (row.commercialStop || call.arrival?.commercialStop)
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
      {train && date ? <StopsOfTrain train={train} date={date} /> : <WhichStop runs={[]} />}
    </>
  );
}

function StopsOfTrain({ train, date }: { train: string; date: string }): ReactNode {
  const { answer: run, error } = useRead('/train-runs/{date}/{train}', { train, date });
  // A night train goes by the date on which it left.
  const { answer: earlier } = useRead('/train-runs/{date}/{train}', { train, date: addDays(date, -1) });
  const isRunning =
    earlier && stopsAhead(earlier).some(({ row }) => Date.parse(row.expectedTime) > platformNow() - HOUR);
  const runs = [...(isRunning ? [earlier] : []), ...(run && stopsAhead(run).length > 0 ? [run] : [])];
  const cause = run ? `${nameOfTrain(run)} has no passenger stop ahead` : error?.message;
  return (
    <>
      <WhichStop runs={runs} />
      {runs.length === 0 && cause && (
        <p className="callout warn" role="alert">
          No stop to choose: {cause}.
        </p>
      )}
    </>
  );
}

/** The field `stop` is a `Target` as JSON, as it stood when it was chosen. */
export function WhichStop({ runs }: { runs: readonly TrainRun[] }): ReactNode {
  const stationName = useStationName();
  const [chosen, choose] = useState<Target>();
  const stops = runs.flatMap((run) =>
    stopsAhead(run).map(({ call, row }) => ({
      row,
      target: targetOf(run, call, run.lastOverrides[call.stationCode]),
    })),
  );
  const stopOf = (id?: string): Target | undefined =>
    stops.find(({ target }) => target.callId === id)?.target;
  return (
    <>
      <label>
        Stop
        <select
          required
          value={stopOf(chosen?.callId)?.callId ?? ''}
          onChange={({ target }) => choose(stopOf(target.value))}
        >
          <option value="">
            {runs[0] ? `Choose a stop of ${nameOfTrain(runs[0])}` : 'Name a train first'}
          </option>
          {stops.map(({ row, target }) => (
            <option key={target.callId} value={target.callId}>
              {stationName(target.stationCode)} {minuteOf(row.scheduledTime)}, track{' '}
              {nameOfTrack(row.shownTrack)}
              {runs.length > 1 && ` (the run of ${target.departureDate})`}
            </option>
          ))}
        </select>
        <input type="hidden" name="stop" value={JSON.stringify(chosen ?? {})} />
      </label>
      {chosen && stopOf(chosen.callId) && <PlatformHint target={chosen} />}
    </>
  );
}
