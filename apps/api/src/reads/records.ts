import { Inject, Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { messageOf } from '@kulkutie/errors';
import type { EventLog, SetAsideHandler } from '@kulkutie/event-log';
import { LiveModels, ModelsUnavailable, requireMoment, type View } from '@kulkutie/read-models';
import {
  Health,
  LOGGER,
  type Logger,
  OPEN_LOG,
  type OpenLog,
  SET_ASIDE_HANDLER,
  SETTINGS,
} from '@kulkutie/runtime';
import { type Settings, withoutSecrets } from '@kulkutie/settings';

const WATCH_MS = 1000;

/** The log and its read models. Nothing waits for them at start-up: input works while they are away. */
@Injectable()
export class Records implements OnModuleInit, OnApplicationShutdown {
  private models?: LiveModels;
  private timer?: NodeJS.Timeout;
  private eventsAtStart?: number;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
    @Inject(OPEN_LOG) private readonly openLog: OpenLog,
    @Inject(SET_ASIDE_HANDLER) readonly setAside: SetAsideHandler,
  ) {}

  onModuleInit(): void {
    void this.watch();
    this.timer = setInterval(() => void this.watch(), WATCH_MS);
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    await this.models?.close();
  }

  async view({ asOf }: { readonly asOf?: number }): Promise<View> {
    const view = await (await this.open()).view(asOf);
    requireMoment(view);
    return view;
  }

  async log(): Promise<EventLog> {
    try {
      return await this.openLog();
    } catch (error) {
      throw new ModelsUnavailable(withoutSecrets(messageOf(error)));
    }
  }

  recoverFrom(error: unknown): boolean {
    return this.models?.recoverFrom(error) ?? false;
  }

  private async open(): Promise<LiveModels> {
    const { settings, logger } = this;
    const log = await this.log();
    if (!this.models) {
      this.models = new LiveModels(settings, log, (news) => logger.info(news), this.setAside);
      this.models.start();
    }
    return this.models;
  }

  private async watch(): Promise<void> {
    const { tally } = this.health;
    try {
      const models = await this.open();
      const { events, complete, problem, building } = models.state();
      if (complete) tally.handled = Math.max(tally.handled, events - (this.eventsAtStart ??= events));
      tally.notes = [problem, building].filter((note) => note !== undefined);
      Object.assign(tally, await models.lag());
    } catch (error) {
      tally.notes = [messageOf(error)];
    }
  }
}
