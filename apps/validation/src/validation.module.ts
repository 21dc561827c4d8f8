import { Module } from '@nestjs/common';
import { isOperator, limitsOf, openAccess } from '@kulkutie/access';
import { jetStreams } from '@kulkutie/contracts';
import { passengerListsOf } from '@kulkutie/kinds';
import { messageAt, streamPlans } from '@kulkutie/nats';
import { queueFeed, ServiceContext, Term } from '@kulkutie/runtime';
import { type Policy, recordSettings, UnitOfWork, Validator } from '@kulkutie/validator';
import { ValidationController } from './validation.controller';

async function openValidator(context: ServiceContext, { startedAt }: Term): Promise<Validator> {
  const access = openAccess(context.settings, (problem) => context.logger.error(problem));
  const passengerLists = passengerListsOf(context.settings);
  const policy: Policy = {
    passengerLists,
    clientSystems: context.settings.clientSystems,
    digitrafficSenders: context.settings.digitrafficSenders,
    limitsOf: (sender) => limitsOf(access?.current, sender),
    isOperator: (sender) => isOperator(access?.current, sender),
  };
  const log = await context.log();
  await recordSettings(log, passengerLists, new Date());
  return new Validator(
    await UnitOfWork.open(log),
    policy,
    startedAt,
    async ({ receipt }) => (await messageAt(context.jsm, { stream: jetStreams.in, ...receipt }))?.data,
  );
}

@Module({
  controllers: [ValidationController],
  providers: [
    queueFeed(streamPlans.decoded),
    { provide: Validator, inject: [ServiceContext, Term], useFactory: openValidator },
  ],
})
export class ValidationModule {}
