import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import { type ItemVerdict, subjects, type Tally } from '@kulkutie/contracts';
import { idOfItem } from '@kulkutie/decoder';
import { type RouteSet, speakerOf } from '@kulkutie/kinds';
import { Health, type Logger, LOGGER, NATS } from '@kulkutie/runtime';
import type { Validated } from '@kulkutie/validator';
import { figuresAfter } from './client-system-figures';

const RESULTS_LENGTH = 128 * 1024;
/** Senders choose their own names where access control is off, so the tally has a limit. */
const MAX_NAMES = 200;
const OTHERS = '(others)';

/** Tells a sender its verdicts, those of one payload together, and counts them. */
@Injectable()
export class Verdicts {
  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
  ) {}

  /** Resolves when NATS has them, as the payloads are then acknowledged and not judged again. */
  async tell(validated: readonly Validated[]): Promise<void> {
    let results = '';
    for (const [place, one] of validated.entries()) {
      const { sender, msgId, receipt, count } = one.item;
      const { sequence, index } = receipt;
      const result: ItemVerdict = { ...one.verdict, msgId, sequence, index, count };
      results += `${results && ','}${JSON.stringify(result)}`;
      if (validated[place + 1]?.item.receipt.sequence !== sequence || results.length > RESULTS_LENGTH) {
        this.nats.publish(subjects.verdict(sender), `{"results":[${results}]}`);
        results = '';
      }
      this.record(one);
    }
    await this.nats.flush();
  }

  private record(one: Validated): void {
    const { logger } = this;
    const { tally } = this.health;
    const { sender, kind } = one.item;
    const { status, id, errors } = one.verdict;
    // Those that share an event would fill the disk with lines instead.
    if (status === 'rejected' && id === idOfItem(one.item))
      logger.info({ id, sender, kind, code: errors[0]?.code, field: errors[0]?.field }, status);
    else logger.debug({ id, sender, kind }, status);
    tally.handled++;
    countIn(tally, one);
  }
}

function countIn(tally: Tally, { item, verdict, data }: Validated): void {
  const at = new Date(item.receipt.at).toISOString();
  // With no prototype, a sender may be called `constructor`.
  const senders = (tally.senders ??= Object.create(null) as NonNullable<Tally['senders']>);
  const sender = (senders[slotFor(senders, item.sender)] ??= {
    accepted: 0,
    rejected: 0,
    duplicate: 0,
    warnings: {},
    lastAt: at,
  });
  sender[verdict.status]++;
  for (const { code } of verdict.warnings) sender.warnings[code] = (sender.warnings[code] ?? 0) + 1;
  sender.lastAt = at;
  if (item.kind !== 'routeset' || verdict.status === 'rejected') return;
  // A system under test must not hide that the live one of its name has gone silent.
  if (verdict.warnings.some(({ code }) => code === 'ON_TRIAL')) return;
  const clientSystem = speakerOf(item.shape as { clientSystem?: unknown });
  if (clientSystem === undefined) return;
  const systems = (tally.clientSystems ??= Object.create(null) as Record<string, string>);
  systems[slotFor(systems, clientSystem)] = at;
  // Digitraffic passes routes on late, and not all of them.
  if (!data || item.format === 'digitraffic' || !(clientSystem in systems)) return;
  const figures = (tally.clientSystemFigures ??= Object.create(null) as NonNullable<
    Tally['clientSystemFigures']
  >);
  const isDuplicate = verdict.status === 'duplicate';
  figures[clientSystem] = figuresAfter(figures[clientSystem], data as RouteSet, item.receipt.at, isDuplicate);
}

function slotFor(names: object, name: string): string {
  return name in names || Object.keys(names).length < MAX_NAMES ? name : OTHERS;
}
