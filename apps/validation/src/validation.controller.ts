import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { clientSystemsOf, openAccess } from '@kulkutie/access';
import { passengerListsOf } from '@kulkutie/kinds';
import type { Delivery, ReceivedItem } from '@kulkutie/nats';
import type { Shift } from '@kulkutie/runtime';
import { Judge, type Policy } from './judge';
import { Ledger } from './ledger';
import { recordSettings } from './record-settings';
import { tellSenders } from './tell-senders';

/** Bounds one append, and so the time that others wait for the log. */
const ITEMS_PER_APPEND = 500;

export async function openJudge({ context, startedAt }: Shift): Promise<Judge> {
  const access = openAccess(context.settings, (problem) => context.logger.error(problem));
  const passengerLists = passengerListsOf(context.settings);
  const policy: Policy = {
    passengerLists,
    clientSystems: context.settings.clientSystems,
    digitrafficSenders: context.settings.digitrafficSenders,
    clientSystemsOf: (sender) => clientSystemsOf(access?.current, sender),
  };
  const log = await context.log();
  await recordSettings(log, passengerLists, new Date());
  return new Judge(await Ledger.open(log), policy, startedAt);
}

@Controller()
export class ValidationController {
  @EventPattern<string>('kulkutie.decoded.>')
  async onItems(@Payload() groups: Delivery[], @Ctx() shift: Shift): Promise<void> {
    const judge = await shift.state(openJudge);
    for (const items of slicesOf(groups, shift)) {
      tellSenders(shift.context, await judge.judgeAll(items));
      shift.context.tally.handled += items.length;
    }
  }
}

/** A group is parsed only when its turn comes, so that little outlives a garbage collection. */
function* slicesOf(groups: readonly Delivery[], shift: Shift): Generator<ReceivedItem[]> {
  const items: ReceivedItem[] = [];
  for (const group of groups) {
    for (const item of parseGroup(group, shift)) {
      if (items.push(item) === ITEMS_PER_APPEND) yield items.splice(0);
    }
  }
  if (items.length > 0) yield items;
}

/** Only ingest publishes here. A stray message must not block the ones behind it. */
function parseGroup({ data, sequence }: Delivery, { context }: Shift): ReceivedItem[] {
  try {
    const items = JSON.parse(
      Buffer.from(data.buffer, data.byteOffset, data.length).toString(),
    ) as ReceivedItem[];
    if (items.every((item) => item.receipt.at > 0 && item.bytes.encoding)) return items;
  } catch {
    // Reported below.
  }
  context.logger.error({ sequence }, 'passed over a message on kulkutie.decoded.> that ingest did not write');
  return [];
}
