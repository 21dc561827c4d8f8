import type { BoardEvent } from '@kulkutie/api-types';
import { useEffect, useState } from 'react';
import { Refusal } from '../api/request';
import { follow } from '../live/follow';
import { platformNow, setPlatformClock } from '../time/clock';
import type { BoardCall } from './lines';

export interface Board {
  /** By `callId`. Absent until the first board has come. */
  readonly calls?: ReadonlyMap<string, BoardCall>;
  /** As the platform spells it. */
  readonly stationCode?: string;
  readonly isStale: boolean;
  /** When the calls were last known to be current. */
  readonly freshAt?: number;
  /** The platform will not give this board, whatever its health. */
  readonly refusal?: Refusal;
}

function after(board: Board, { type, data }: BoardEvent, now: number): Board {
  // A stale platform follows its board with a status, so only that can move `freshAt`.
  if (type === 'board')
    return {
      calls: new Map(data.calls.map((call) => [call.callId, call])),
      stationCode: data.stationCode,
      isStale: false,
      freshAt: board.freshAt,
    };
  if (type === 'status') return { ...board, isStale: data.stale, freshAt: data.stale ? board.freshAt : now };
  const calls = new Map(board.calls);
  if (data.removed) calls.delete(data.callId);
  else calls.set(data.callId, data);
  return { ...board, calls };
}

export function useBoard(station: string): Board {
  const [board, setBoard] = useState<Board>({ isStale: false });
  useEffect(() => {
    const stop = new AbortController();
    void follow<BoardEvent['data']>(
      `/stations/${encodeURIComponent(station)}/board/live`,
      {
        onEvent(data, type) {
          const event = { type, data } as BoardEvent;
          if (event.type === 'status') setPlatformClock(event.data.time);
          setBoard((before) => after(before, event, platformNow()));
        },
        onLost(_, cause) {
          const refusal = cause instanceof Refusal && cause.status < 429 ? cause : undefined;
          setBoard((before) => ({ ...before, isStale: true, refusal }));
        },
      },
      stop.signal,
    );
    return () => stop.abort();
  }, [station]);
  return board;
}
