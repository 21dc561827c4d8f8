import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { NatsConnection } from '@nats-io/transport-node';
import { BOARD_STATUS_MS, type ServiceName } from '@kulkutie/contracts';
import { ReportBoard, serviceStatusOf } from '@kulkutie/monitoring';
import { runKey, type RunsListener, type Span, viewOfRun } from '@kulkutie/read-models';
import { NATS, pause, SETTINGS } from '@kulkutie/runtime';
import { servicesOf, type Settings } from '@kulkutie/settings';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';
import { LiveBoard, type Screen, statusMessages } from './live-board';
import { RunChanges } from './run-changes';

/** Finland has about 200 stations for passengers. Each period that is asked for is a board of its own. */
const MAX_BOARDS = 1000;
const ROUND_MS = 1000;
const REFRESH_MS = 15_000;
const STALE_SECONDS = 10;
/** A change passes through these on its way to a screen. */
const UPSTREAM: readonly ServiceName[] = ['ingest', 'validation', 'routing', 'miku', 'api'];

/** The boards that screens watch. A change costs one comparison for each board, however many watch it. */
@Injectable()
export class LiveBoards implements OnModuleInit, OnModuleDestroy {
  private readonly boards = new Map<string, LiveBoard>();
  private readonly stopping = new AbortController();
  private readonly reports: ReportBoard;
  private joining = 0;
  private unreadable = false;
  private status: { readonly reason?: string; readonly at: number } = { at: 0 };

  constructor(
    @Inject(NATS) nats: NatsConnection,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Records) private readonly records: Records,
    @Inject(RunChanges) private readonly changes: RunChanges,
  ) {
    this.reports = new ReportBoard(nats);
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
    station: string,
    { from, to }: Span,
    join: (board: LiveBoard, add: (screen: Screen) => void) => Result,
  ): Promise<Result> {
    this.joining++;
    try {
      await this.changes.listen(this.onChange);
      const view = await this.records.view({});
      const key = `${station} ${from} ${to}`;
      const board = this.boards.get(key) ?? new LiveBoard(station, { from, to });
      if (!this.boards.has(key) && this.boards.size >= MAX_BOARDS)
        throw new Refusal(503, `${MAX_BOARDS} different boards are being watched already`);
      this.boards.set(key, board);
      return join(board, (screen) => {
        board.add(screen, view);
        const reason = this.whyStale();
        if (reason) screen(statusMessages(reason));
      });
    } finally {
      this.joining--;
    }
  }

  private readonly onChange: RunsListener = (names, view) => {
    const runs = new Map(names.map((name) => [runKey(name), viewOfRun(view, name)]));
    for (const board of this.boards.values()) board.update(runs);
  };

  private async keepFresh(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      this.dropUnwatched();
      this.tellStatus();
      await this.refreshSome();
      await pause(ROUND_MS, signal);
    }
  }

  private dropUnwatched(): void {
    for (const [key, board] of this.boards) if (board.screens.size === 0) this.boards.delete(key);
    if (this.boards.size === 0 && this.joining === 0) this.changes.leave(this.onChange);
  }

  private tellStatus(): void {
    const reason = this.whyStale();
    if (reason === this.status.reason && Date.now() - this.status.at < BOARD_STATUS_MS - ROUND_MS / 2) return;
    this.status = { reason, at: Date.now() };
    const messages = statusMessages(reason);
    for (const board of this.boards.values()) board.tell(messages);
  }

  /** One board a turn, and for a part of the round only, so that no change waits behind them. */
  private async refreshSome(): Promise<void> {
    const due = [...this.boards.values()]
      .filter(({ refreshedAt }) => Math.abs(Date.now() - refreshedAt) > REFRESH_MS)
      .sort((a, b) => a.refreshedAt - b.refreshedAt);
    try {
      const view = due.length > 0 ? await this.records.view({}) : undefined;
      const until = Date.now() + ROUND_MS / 5;
      for (const board of due) {
        if (view && Date.now() < until) board.refresh(view);
        await nextTurn();
      }
      this.unreadable = false;
    } catch (error) {
      this.records.recoverFrom(error);
      this.unreadable = true;
    }
  }

  /** Anyone may read a board, so this names the part and leaves its problem to `status`. */
  private whyStale(): string | undefined {
    if (this.unreadable) return 'the calls cannot be read';
    const { reports } = this.reports;
    for (const name of servicesOf(this.settings).filter((one) => UPSTREAM.includes(one))) {
      const { state, lagSeconds = 0 } = serviceStatusOf(name, reports);
      if (state !== 'working') return reports.length > 0 ? `${name} is not working` : 'NATS is not heard';
      if (lagSeconds > STALE_SECONDS) return `${name} is behind`;
    }
    return undefined;
  }
}
