import type { StationBoard } from '@kulkutie/api-types';
import { boardCalls, type BoardPeriod } from '@kulkutie/calls';
import { BOARD_STATUS_MS, type BoardEventOf, type BoardStatus } from '@kulkutie/contracts';
import { type LoggedRun, runKey, type Span, stationBoard, type View } from '@kulkutie/read-models';
import { boardPeriod } from '../reads/board-period';

type BoardCall = StationBoard['calls'][number];

/** An event with its data as JSON, which is written once for all screens. */
export interface BoardMessage {
  readonly type: BoardEventOf<StationBoard>['type'];
  readonly json: string;
}

export type Screen = (messages: readonly BoardMessage[]) => void;

/** What the screens of one station and period have been told, so that they are told only what differs. */
export class LiveBoard {
  readonly screens = new Set<Screen>();
  /** Each call as JSON, by run and `callId`. */
  private readonly told = new Map<string, Map<string, string>>();
  /** Absent until the board has been read. */
  private period?: BoardPeriod;
  private whole?: readonly BoardMessage[];
  private status: { readonly reason?: string; readonly at: number } = { at: performance.now() };
  refreshedAt = -Infinity;

  constructor(
    readonly station: string,
    private readonly asked: Span,
  ) {}

  /** With no period of its own, it follows the clock. */
  get moves(): boolean {
    return this.asked.from === undefined && this.asked.to === undefined;
  }

  /** The screen gets the board before this returns, and every change after it. */
  add(screen: Screen, view: View): void {
    screen(this.whole ?? this.refresh(view));
    if (this.status.reason) screen(statusMessages(this.status.reason));
    this.screens.add(screen);
  }

  /** Tells of a change at once. Otherwise it repeats itself, a little early as it is called once a second. */
  setStale(reason: string | undefined): void {
    const at = performance.now();
    if (reason === this.status.reason && at - this.status.at < BOARD_STATUS_MS - 500) return;
    this.status = { reason, at };
    this.tell(statusMessages(reason));
  }

  /** Reads the whole board again, as calls come into the period and leave it with time alone. */
  refresh(view: View, now = Date.now()): readonly BoardMessage[] {
    const board = stationBoard(view, this.station, boardPeriod(this.asked, now));
    this.period = { from: board.from, to: board.to };
    const runs = new Map<string, BoardCall[]>([...this.told.keys()].map((key) => [key, []]));
    for (const call of board.calls) runs.set(runKey(call), [...(runs.get(runKey(call)) ?? []), call]);
    this.tell([...runs].flatMap(([key, calls]) => this.differences(key, calls)));
    this.refreshedAt = now;
    return (this.whole = [{ type: 'board', json: JSON.stringify(board) }]);
  }

  /** `runs` are by `runKey`. */
  update(runs: ReadonlyMap<string, LoggedRun | undefined>): void {
    const { period, station } = this;
    if (!period) return;
    const changes = [...runs].flatMap(([key, run]) =>
      this.differences(key, boardCalls(run, period, station)),
    );
    if (changes.length > 0) this.whole = undefined;
    this.tell(changes);
  }

  private tell(messages: readonly BoardMessage[]): void {
    if (messages.length > 0) for (const screen of this.screens) screen(messages);
  }

  private differences(run: string, calls: readonly BoardCall[]): BoardMessage[] {
    const before = this.told.get(run) ?? new Map<string, string>();
    const after = new Map(calls.map((call) => [call.callId, JSON.stringify(call)]));
    if (after.size > 0) this.told.set(run, after);
    else this.told.delete(run);
    const removed = [...before].flatMap(([id, json]) =>
      after.has(id) ? [] : `${json.slice(0, -1)},"removed":true}`,
    );
    const changed = [...after].flatMap(([id, json]) => (before.get(id) === json ? [] : json));
    return [...removed, ...changed].map((json) => ({ type: 'call', json }));
  }
}

function statusMessages(reason: string | undefined): readonly BoardMessage[] {
  const status: BoardStatus = { time: new Date().toISOString(), stale: reason !== undefined, reason };
  return [{ type: 'status', json: JSON.stringify(status) }];
}
