import { setTimeout as sleep } from 'node:timers/promises';
import { ARCHIVE_STREAM } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import {
  type EventLog,
  type Lag,
  lagBehind,
  NO_LAG,
  type Position,
  type SetAsideHandler,
} from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { type BuildOptions, catchUp, openIfUsable, timeLeft } from './catch-up';
import { isBusy, isDamage, ModelFile } from './model-file';
import { ModelFolder } from './model-folder';
import { shrink } from './shrink';
import { View } from './view';

/** A read catches up by itself, so the rounds between reads can be rare and their batches big. */
const ROUND_MS = 1000;
/** How long a read waits for the newest events before it answers without them. */
const PATIENCE_MS = 2000;
/** An event gets its time of recording just before it is committed, so a moment is settled only this much later. */
const SETTLE_MS = 500;
/** After this long with no event, the write-ahead file is emptied. */
const QUIET_MS = 2000;

export class ModelsUnavailable extends Error {}

export interface ModelState {
  readonly events: number;
  /** False during a rebuild, when reads are refused. */
  readonly complete: boolean;
  readonly problem?: string;
  /** While new ones are being built: how far that has come. */
  readonly building?: string;
}

/** Keeps the data folder's read models up to date, and mends them. Any number of processes may do so at once. */
export class LiveModels {
  private readonly folder: ModelFolder;
  private readonly stopping = new AbortController();
  private timer?: NodeJS.Timeout;
  private file?: ModelFile;
  private round?: { readonly done: Promise<void>; readonly since: number };
  private nextRound?: Promise<void>;
  private damaged?: string;
  private problem?: string;
  private events = 0;
  private complete = false;
  private progress?: string;
  /** When the last round that reached the log's end began. */
  private levelAt = 0;
  private writtenAt?: number;
  private shrinking?: Promise<void>;
  /** The file, and the archive's last record, as they were at the last shrinking. */
  private shrunk?: string;

  constructor(
    private readonly settings: Settings,
    private readonly log: EventLog,
    private readonly tell: (news: string) => void = () => undefined,
    private readonly setAside?: SetAsideHandler,
  ) {
    this.folder = new ModelFolder(settings);
  }

  start(): void {
    void this.update();
    this.timer = setInterval(() => {
      if (!this.round) void this.update();
      this.shrinking ??= this.followArchive().finally(() => (this.shrinking = undefined));
    }, ROUND_MS).unref();
  }

  /**
   * Holds everything that was in the log when it was asked for, unless the models are far behind.
   * An answer for a past moment must never change, so that is refused until the models are known to have all of it.
   */
  async view(asOf?: number): Promise<View> {
    const settledAt = asOf !== undefined && asOf <= Date.now() ? asOf + SETTLE_MS : 0;
    while (Date.now() < settledAt) await sleep(settledAt - Date.now());
    const patience = new AbortController();
    const waited = this.round ? Date.now() - this.round.since : 0;
    const left = this.complete ? PATIENCE_MS - waited : PATIENCE_MS;
    await Promise.race([this.update(), sleep(Math.max(left, 0), undefined, patience).catch(() => undefined)]);
    patience.abort();
    this.readable();
    if (this.levelAt < settledAt) {
      throw new ModelsUnavailable(
        `the read models have not caught up with asOf yet${this.problem ? `: ${this.problem}` : ''}`,
      );
    }
    return new View(() => this.readable(), asOf);
  }

  /** Holds everything that was in the log when it was asked for, however long that takes. */
  async whole(): Promise<View> {
    // A round can end in moving to another file.
    for (let tries = 0; tries < 3; tries++) {
      const began = Date.now();
      await this.update();
      if (this.levelAt >= began && !this.problem) return new View(() => this.readable());
    }
    throw new ModelsUnavailable(this.problem ?? this.building());
  }

  /** Give it any error from a query. True if the models were the cause; then the query can be tried again soon. */
  recoverFrom(error: unknown): boolean {
    if (isDamage(error)) this.damaged = this.file?.path;
    return isDamage(error) || isBusy(error);
  }

  state(): ModelState {
    return {
      events: this.events,
      complete: this.complete,
      problem: this.problem,
      building: !this.complete && this.events > 0 ? this.building() : undefined,
    };
  }

  /** Between rounds there is none, as a read catches up by itself. */
  async lag(): Promise<Lag> {
    const isHeldUp = this.problem ?? (this.round && Date.now() - this.round.since > ROUND_MS);
    return isHeldUp ? lagBehind(this.log, this.file?.checkpoint().position ?? undefined) : NO_LAG;
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.stopping.abort();
    // A round that waits for a log that is down must not hold up a stop.
    await Promise.race([this.round?.done, sleep(1000, undefined, { ref: false })]);
    this.use(undefined);
  }

  private readable(): ModelFile {
    if (this.file && this.complete) return this.file;
    throw new ModelsUnavailable(this.problem ?? this.building());
  }

  private building(): string {
    return `the read models are being built from the log; ${this.progress ?? '0 events are done'}`;
  }

  private options(onEvents?: (events: number) => void): BuildOptions {
    return {
      signal: this.stopping.signal,
      setAside: this.setAside,
      inTurns: true,
      onProgress:
        onEvents &&
        ((now) => {
          onEvents(now.events);
          this.progress = `${now.events} events are done${timeLeft(now)}`;
        }),
    };
  }

  /** Resolves after a round that began after this call. Callers in between share one. */
  private update(): Promise<void> {
    if (this.round) {
      return (this.nextRound ??= this.round.done.then(() => {
        this.nextRound = undefined;
        return this.update();
      }));
    }
    const done = this.runRound().finally(() => (this.round = undefined));
    this.round = { done, since: Date.now() };
    return done;
  }

  private async runRound(): Promise<void> {
    const { signal } = this.stopping;
    if (signal.aborted) return;
    try {
      const began = Date.now();
      const file = await this.currentFile();
      try {
        if (await this.isBehind(file)) {
          await catchUp(
            file,
            this.log,
            this.options(this.complete ? undefined : (events) => (this.events = events)),
          );
          this.writtenAt = Date.now();
        } else if (began - (this.writtenAt ?? began) > QUIET_MS) {
          this.writtenAt = undefined;
          file.db.pragma('wal_checkpoint(TRUNCATE)');
        }
        this.levelAt = began;
      } catch (error) {
        if (!isBusy(error)) throw error;
        await this.leaveLocked(file);
      }
      this.use(this.file);
      this.problem = undefined;
    } catch (error) {
      if (signal.aborted) return;
      this.recoverFrom(error);
      const problem = `the read models cannot be brought up to date: ${messageOf(error)}`;
      if (problem !== this.problem) this.tell(problem);
      this.problem = problem;
    }
  }

  /** Beside the rounds, as it may take long. After a failure, which the rounds report, it begins again. */
  private async followArchive(): Promise<void> {
    const { file, log } = this;
    if (!file || !this.complete) return;
    try {
      const [last] = await log.read(ARCHIVE_STREAM, { backwards: true, limit: 1, parts: 'none' });
      if (
        !last ||
        this.shrunk === file.path + last.hash ||
        (file.checkpoint().position ?? '') < last.position
      )
        return;
      await shrink(file, log, this.stopping.signal);
      this.shrunk = file.path + last.hash;
    } catch (error) {
      this.recoverFrom(error);
    }
  }

  private async isBehind(file: ModelFile): Promise<boolean> {
    const { position, complete } = file.checkpoint();
    const end: Position | undefined = (await this.log.last('none'))?.position;
    return !complete || (end ?? '') > (position ?? '');
  }

  private async currentFile(): Promise<ModelFile> {
    const path = this.folder.current();
    if (this.file && path === this.file.path && path !== this.damaged) return this.file;
    let file = path === this.damaged ? undefined : await openIfUsable(path, this.log);
    if (!file) {
      this.tell(
        `building the read models, as ${path ? 'they are damaged or from another log' : 'there are none'}`,
      );
      file = new ModelFile(this.folder.newPath(), 'new');
      this.folder.swapIn(file.path);
    } else if (this.complete && file.checkpoint().complete) {
      // The old file serves until the new one has all that it had, so that no answer goes back in time.
      await catchUp(file, this.log, this.options()).catch(() => undefined);
    }
    this.use(file);
    this.folder.sweep();
    return file;
  }

  /** A replica that froze while it was writing keeps the lock, so the work goes on in a copy. */
  private async leaveLocked(file: ModelFile): Promise<void> {
    this.tell('another process keeps the read models locked; going on in a copy');
    const copy = this.folder.newPath();
    await file.db.backup(copy);
    this.folder.swapIn(copy);
  }

  private use(file: ModelFile | undefined): void {
    if (file !== this.file) this.file?.close();
    this.file = file;
    const checkpoint = file?.checkpoint();
    this.events = checkpoint?.seq ?? 0;
    this.complete = checkpoint?.complete === 1;
  }
}
