import type { PlatformChoice } from '@kulkutie/api-types';
import { obstacleOf } from '@kulkutie/kinds';
import { type ReactNode, useState } from 'react';
import { type Read, useRead } from '../api/use-read';
import { Loaded } from '../ui/loaded';
import type { Target } from './target';

const distance = (a: string, b: string | null): number => Math.abs(parseInt(a) - parseInt(b ?? '')) || 0;

function usePlatforms(target: Target): {
  read: Read<PlatformChoice[]>;
  others: PlatformChoice[];
  free: string[];
} {
  const { departureDate: date, trainNumber: train, callId: call, shownTrack } = target;
  const read = useRead('/train-runs/{date}/{train}/calls/{call}/platforms', { date, train, call });
  const others = read.answer?.filter(({ track }) => track !== shownTrack) ?? [];
  return { read, others, free: others.filter((platform) => !obstacleOf(platform)).map(({ track }) => track) };
}

/** For an operator who types the track. The input takes its suggestions from the list `free-platforms`. */
export function PlatformHint({ target }: { target: Target }): ReactNode {
  const { read, free } = usePlatforms(target);
  const own = read.answer?.find(({ track, closedBy }) => closedBy && track === target.shownTrack);
  if (!read.answer) return undefined;
  return (
    <>
      <p className={own && 'callout warn'}>
        {own && `Track ${own.track} is ${obstacleOf(own)}. `}Open and free then:{' '}
        {free.join(', ') || 'none known'}.
      </p>
      <datalist id="free-platforms">
        {free.map((track) => (
          <option key={track} value={track} />
        ))}
      </datalist>
    </>
  );
}

/** The field `offered`: one of the platforms that are open and free, at first the nearest. */
export function Platforms({ target }: { target: Target }): ReactNode {
  const [{ read, others, free }, { shownTrack }] = [usePlatforms(target), target];
  // What is chosen never changes by itself, so a confirmation cannot hit another track than was read.
  const [chosen, choose] = useState<string>();
  const [nearest] = free.toSorted((a, b) => distance(a, shownTrack) - distance(b, shownTrack));
  if (chosen === undefined && nearest !== undefined) choose(nearest);
  const blocked = others.flatMap((one) => (obstacleOf(one) ? `${one.track} is ${obstacleOf(one)}` : []));
  return (
    <Loaded read={read}>
      {() => (
        <>
          <div className="choices platforms" role="radiogroup" aria-label="Open and free platforms">
            {free.map((track) => (
              <label key={track} className="inline">
                <input
                  type="radio"
                  name="offered"
                  required
                  value={track}
                  checked={track === chosen}
                  onChange={() => choose(track)}
                />
                Track {track}
              </label>
            ))}
          </div>
          {free.length === 0 && (
            <p className="callout warn">
              No other platform is known to be open and free. Ask traffic control, and override the track.
            </p>
          )}
          {blocked.length > 0 && <small>At that time track {blocked.join(', ')}.</small>}
        </>
      )}
    </Loaded>
  );
}
