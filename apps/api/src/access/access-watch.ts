import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { expiryNotes } from '@kulkutie/access';
import { Health } from '@kulkutie/runtime';
import { Gate } from './gate';

const PAUSE_MS = 30_000;
const RETRY_MS = 2000;

/** Keeps the provider's keys fresh, and has the status tell of what would lock somebody out. */
@Injectable()
export class AccessWatch implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Health) private readonly health: Health,
  ) {}

  onModuleInit(): void {
    if (this.gate.isOn) this.timer = setTimeout(() => void this.look());
  }

  onModuleDestroy(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private async look(): Promise<void> {
    const problem = await this.gate.people?.learn();
    // Only notes, as messages get through all the same.
    const notes = expiryNotes(this.gate.file?.current.tokens ?? [], Date.now());
    this.health.moreNotes = problem ? [problem, ...notes] : notes;
    if (this.timer) this.timer = setTimeout(() => void this.look(), problem ? RETRY_MS : PAUSE_MS);
  }
}
