import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { NatsConnection } from '@nats-io/transport-node';
import type { ServiceName } from '@kulkutie/contracts';
import { ReportBoard } from '@kulkutie/monitoring';
import { runKey, type RunsListener, sourcesOf, type Span, type View, viewOfRun } from '@kulkutie/read-models';
import { NATS, pause, SETTINGS } from '@kulkutie/runtime';
import { servicesOf, type Settings } from '@kulkutie/settings';
import { Refusal } from '../http/problem';
import { Room } from '../http/room';
import { Records } from '../reads/records';
import { LiveBoard, type Screen } from './live-board';
import { RunChanges } from './run-changes';
import { whyStale } from './staleness';

/** A station's usual board needs no place, so it cannot be crowded out. Periods and station codes can be made up. */
const MAX_PERIODS = 100;
const MAX_QUIET_STATIONS = 1000;
const ROUND_MS = 1000;
const REFRESH_MS = 15_000;
const UNREADABLE = 'the calls cannot be read';

/** The boards that screens watch. A change costs one comparison for each board, however many watch it. */
@Injectable()
export class LiveBoards implements OnModuleInit, OnModuleDestroy {
  private readonly boards = new Map<string, LiveBoard>();
  private readonly stopping = new AbortController();
  private readonly reports: ReportBoard;
  private readonly services: readonly ServiceName[];
  private readonly periods = new Room(MAX_PERIODS);
  private readonly quietStations = new Room(MAX_QUIET_STATIONS);
  private readonly places = new Map<LiveBoard, () => void>();
  private joining = 0;
  /** Absent while the calls cannot be read. */
  private view?: View;

  constructor(
    @Inject(NATS) nats: NatsConnection,
    @Inject(SETTINGS) settings: Settings,
    @Inject(Records) private readonly records: Records,
    @Inject(RunChanges) private readonly changes: RunChanges,
  ) {
    this.reports = new ReportBoard(nats);
    this.services = servicesOf(settings);
  }

  onModuleInit(): void {
    void this.keepFresh();
  }

  onModuleDestroy(): void {
    this.stopping.abort();
    this.reports.close();
  }

  /** `join` is called once the board can be read, to `add` a screen. To leave, take it from `board.screens`. */
  async watch<Result>(
    caller: string,
    station: string,
    { from, to }: Span,
    join: (board: LiveBoard, add: (screen: Screen) => void) => Result,
  ): Promise<Result> {
    this.joining++;
    try {
      await this.changes.listen(this.onChange);
      const view = (this.view = await this.records.view({}));
      const key = `${station} ${from} ${to}`;
      const board = this.boards.get(key) ?? this.admit(new LiveBoard(station, { from, to }), caller, view);
      this.boards.set(key, board);
      board.setStale(this.whyStale(board));
      return join(board, (screen) => board.add(screen, view));
    } finally {
      this.joining--;
    }
  }

  private admit(board: LiveBoard, caller: string, view: View): LiveBoard {
    if (board.moves && sourcesOf(view, board.station).length > 0) return board;
    const leave = (board.moves ? this.quietStations : this.periods).enter(caller);
    if (!leave) {
      const which = board.moves ? 'of stations with no traffic' : 'with a period; leave out from and to';
      throw new Refusal(503, `there is no room for more boards ${which}`);
    }
    this.places.set(board, leave);
    return board;
  }

  private readonly onChange: RunsListener = (names, view) => {
    const runs = new Map(names.map((name) => [runKey(name), viewOfRun(view, name)]));
    for (const board of this.boards.values()) board.update(runs);
  };

  private async keepFresh(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      this.dropUnwatched();
      for (const board of this.boards.values()) board.setStale(this.whyStale(board));
      await this.refreshSome();
      await pause(ROUND_MS, signal);
    }
  }

  private dropUnwatched(): void {
    for (const [key, board] of this.boards) {
      if (board.screens.size > 0) continue;
      this.boards.delete(key);
      this.places.get(board)?.();
      this.places.delete(board);
    }
    if (this.boards.size === 0 && this.joining === 0) this.changes.leave(this.onChange);
  }

  /** One board a turn, and for a part of the round only, so that no change waits behind them. */
  private async refreshSome(): Promise<void> {
    const due = [...this.boards.values()]
      .filter(({ refreshedAt }) => Math.abs(Date.now() - refreshedAt) > REFRESH_MS)
      .sort((a, b) => Number(b.moves) - Number(a.moves) || a.refreshedAt - b.refreshedAt);
    try {
      const view = due.length > 0 ? await this.records.view({}) : this.view;
      const until = Date.now() + ROUND_MS / 5;
      for (const board of due) {
        if (view && Date.now() < until) board.refresh(view);
        await nextTurn();
      }
      this.view = view;
    } catch (error) {
      this.records.recoverFrom(error);
      this.view = undefined;
    }
  }

  private whyStale({ station }: LiveBoard): string | undefined {
    const { view } = this;
    try {
      if (!view) return UNREADABLE;
      return whyStale(this.services, this.reports.reports, () => sourcesOf(view, station), Date.now());
    } catch (error) {
      this.records.recoverFrom(error);
      return UNREADABLE;
    }
  }
}
