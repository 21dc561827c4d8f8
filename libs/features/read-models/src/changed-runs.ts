import { type EventLog, LogProcessor, type Position } from '@kulkutie/event-log';
import { type RunName, runOfStream } from './queries/run-events';
import type { View } from './view';

/** `view` holds the changes. A run may be named although nothing that passengers see of it differs. */
export type RunsListener = (runs: readonly RunName[], view: View) => unknown;

/** Tells which runs may have another `viewOfRun`, as the log grows. */
export class ChangedRuns {
  private constructor(
    private readonly log: EventLog,
    private readonly view: () => Promise<View>,
    private position: Position | undefined,
  ) {}

  static async fromNow(log: EventLog, view: () => Promise<View>): Promise<ChangedRuns> {
    return new ChangedRuns(log, view, (await log.last('none'))?.position);
  }

  /** Until the signal. After an error it may be called again, and misses nothing. */
  follow(listener: RunsListener, signal: AbortSignal): Promise<void> {
    return new LogProcessor(this.log, {
      reading: { parts: 'none' },
      checkpoint: { load: () => this.position },
      handle: async (events) => {
        const last = events.at(-1);
        const runs = new Map(
          events.flatMap(({ stream }) => runOfStream(stream) ?? []).map((run) => [runKey(run), run]),
        );
        if (last && runs.size > 0) {
          const view = await this.view();
          if (view.position < last.position) throw new Error('the read models are behind the log');
          await listener([...runs.values()], view);
        }
        this.position = last?.position ?? this.position;
      },
    }).run(signal);
  }
}

export function runKey({ departureDate, trainNumber }: RunName): string {
  return `${departureDate}/${trainNumber}`;
}
