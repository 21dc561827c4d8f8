import { Module } from '@nestjs/common';
import { clientSystemsOf, openAccess } from '@kulkutie/access';
import { passengerListsOf } from '@kulkutie/kinds';
import { streamPlans } from '@kulkutie/nats';
import { queueFeed, ServiceContext, Term } from '@kulkutie/runtime';
import { Judge, type Policy } from './judge';
import { Ledger } from './ledger';
import { recordSettings } from './record-settings';
import { ValidationController } from './validation.controller';

async function openJudge(context: ServiceContext, { startedAt }: Term): Promise<Judge> {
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

@Module({
  controllers: [ValidationController],
  providers: [
    queueFeed(streamPlans.decoded),
    { provide: Judge, inject: [ServiceContext, Term], useFactory: openJudge },
  ],
})
export class ValidationModule {}
