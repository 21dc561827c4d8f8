import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { providersOf, ServiceContext } from '@kulkutie/runtime';
import { Gate } from './access/gate';
import { PassengerRoutes } from './access/passenger-routes';
import { Feeds } from './feeds/feeds';
import { FeedsController } from './feeds/feeds.controller';
import { EventStreams } from './http/event-streams';
import { ProblemFilter } from './http/problem.filter';
import { Bodies } from './input/bodies';
import { CheckController } from './input/check.controller';
import { IngestController } from './input/ingest.controller';
import { PausesController } from './input/pauses.controller';
import { Senders } from './input/senders';
import { BoardController } from './live/board.controller';
import { LiveBoards } from './live/live-boards';
import { NatsBoards } from './live/nats-boards';
import { RunChanges } from './live/run-changes';
import { sectionsOf } from './openapi/document';
import { PlatformController } from './platform/platform.controller';
import { AuditController } from './reads/audit.controller';
import { DeskController } from './reads/desk.controller';
import { RestrictionsController, TrackWorkController } from './reads/digitraffic-notifications.controller';
import { DigitrafficTrainsController } from './reads/digitraffic-trains.controller';
import { EvidenceController } from './reads/evidence.controller';
import { LiveController } from './reads/live.controller';
import { NotificationsController } from './reads/notifications.controller';
import { Records } from './reads/records';
import { RejectionsController } from './reads/rejections.controller';
import { ReportController } from './reads/report.controller';
import { RouteSetsController } from './reads/route-sets.controller';
import { TrainsController } from './reads/trains.controller';

/** By their headings in the OpenAPI document. */
export const CONTROLLERS: Readonly<Record<string, readonly Type[]>> = {
  Input: [IngestController, CheckController, PausesController],
  'As Digitraffic': [
    DigitrafficTrainsController,
    RouteSetsController,
    TrackWorkController,
    RestrictionsController,
  ],
  'Trains and stations': [TrainsController],
  'Journey planners': [FeedsController],
  'Notifications and conflicts': [NotificationsController, DeskController],
  'Audit and rejections': [AuditController, RejectionsController, ReportController, EvidenceController],
  'Live events': [LiveController, BoardController],
  Platform: [PlatformController],
};

@Module({})
class ApiModule {}

export function apiModule(context: ServiceContext): DynamicModule {
  const routes = sectionsOf(CONTROLLERS).flatMap(([, specs]) => specs);
  return {
    module: ApiModule,
    controllers: Object.values(CONTROLLERS).flat(),
    providers: [
      { provide: ServiceContext, useValue: context },
      ...providersOf(context),
      { provide: PassengerRoutes, useValue: new PassengerRoutes(context.settings, routes) },
      Bodies,
      EventStreams,
      Feeds,
      Gate,
      LiveBoards,
      NatsBoards,
      Records,
      RunChanges,
      Senders,
      { provide: APP_GUARD, useExisting: Gate },
      { provide: APP_FILTER, useClass: ProblemFilter },
    ],
  };
}
