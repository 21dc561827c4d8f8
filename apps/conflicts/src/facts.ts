import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { isLearnedKind } from '@kulkutie/conflicts';
import { messageOf } from '@kulkutie/errors';
import type { EventLog, Position, SetAsideHandler } from '@kulkutie/event-log';
import { kindOfType } from '@kulkutie/kinds';
import { hasElements, LiveModels, type View } from '@kulkutie/read-models';
import { EVENT_LOG, Health, LOGGER, type Logger, SET_ASIDE_HANDLER, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';

const ROUND_MILLIS = 1000;
const NO_REGISTER =
  'no element register is loaded, so conflicts cannot be found; load one with: kulkutie send elements FILE';

const NO_TRACK =
  'the element register has no switches or tracks, so conflicts cannot be found but for whole stations and sections';

function blindness(view: View): string[] {
  if (hasElements(view, ['switch', 'track'])) return [];
  return [hasElements(view) ? NO_TRACK : NO_REGISTER];
}

/** The read models, brought up to date only when an element or a notification has come. Routes need nothing else. */
@Injectable()
export class Facts implements OnModuleInit, OnModuleDestroy {
  private readonly models: LiveModels;
  private view?: View;
  /** The view has every element and notification up to here. */
  private level: Position = '';
  private timer?: NodeJS.Timeout;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(Health) private readonly health: Health,
    @Inject(LOGGER) logger: Logger,
    @Inject(SET_ASIDE_HANDLER) setAside: SetAsideHandler,
  ) {
    this.models = new LiveModels(settings, log, (news) => logger.info(news), setAside);
  }

  /** Tells the operator what stands in the way of alerts, also while no route comes. */
  onModuleInit(): void {
    this.health.tally.notes = [
      'the read models are catching up with the log; alerts wait until that is done',
    ];
    const round = async (): Promise<void> => {
      const notes = await this.use(undefined, blindness).catch((error: unknown) => [
        `cannot read notifications from the log: ${messageOf(error)}`,
      ]);
      if (!this.timer) return;
      this.timer = setTimeout(round, ROUND_MILLIS);
      if (notes[0] === this.health.tally.notes[0]) return;
      this.health.tally.notes = notes;
      this.health.report();
    };
    this.timer = setTimeout(round);
  }

  async onModuleDestroy(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.health.tally.notes = [];
    await this.models.close();
  }

  /** `work` gets every element and notification up to a position, or to the log's end. */
  async use<Result>(until: Position | undefined, work: (view: View) => Result): Promise<Awaited<Result>> {
    if (!this.view || (await this.hasNews(until))) {
      this.view = await this.models.whole();
      this.level = this.view.position;
    }
    try {
      return await work(this.view);
    } catch (error) {
      if (this.models.recoverFrom(error)) await this.models.whole();
      throw error;
    }
  }

  /** With all of the log, and not only its elements and notifications. */
  withRoutes(): Promise<View> {
    return this.models.whole();
  }

  private async hasNews(until?: Position): Promise<boolean> {
    if (until !== undefined && until <= this.level) return false;
    for await (const events of this.log.readAll(this.level || undefined, { parts: 'none' })) {
      if (events.some(({ type }) => isLearnedKind(kindOfType(type)))) return true;
      this.level = events.at(-1)?.position ?? this.level;
      if (until !== undefined && until <= this.level) break;
    }
    return false;
  }
}
