import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { providersOf, type Service } from '@kulkutie/runtime';
import { AccessWatch } from './access/access-watch';
import { Gate } from './access/gate';
import { PassengerRoutes } from './access/passenger-routes';
import { Feeds } from './feeds/feeds';
import { FeedsController } from './feeds/feeds.controller';
import { EventStreams } from './http/event-streams';
import { ProblemFilter } from './http/problem.filter';
import { parameterPipe, unknownParameters } from './http/validation';
import { Bodies } from './input/bodies';
import { CheckController } from './input/check.controller';
import { ControlsController } from './input/controls.controller';
import { IngestController } from './input/ingest.controller';
import { Senders } from './input/senders';
import { BoardController } from './live/board.controller';
import { LiveBoards } from './live/live-boards';
import { NatsBoards } from './live/nats-boards';
import { RunChanges } from './live/run-changes';
import { PlatformController } from './platform/platform.controller';
import { AuditController } from './reads/audit.controller';
import { CoverageWatch } from './reads/coverage-watch';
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
import { TrialReportController } from './reads/trial-report.controller';
import { DestinationStates } from './state/destination-states';
import { NatsStates } from './state/nats-states';
import { StateController } from './state/state.controller';

@Module({})
class ApiModule {}

export function apiModule(service: Service): DynamicModule {
  return {
    module: ApiModule,
    controllers: [
      IngestController,
      CheckController,
      ControlsController,
      DigitrafficTrainsController,
      RouteSetsController,
      TrackWorkController,
      RestrictionsController,
      TrainsController,
      FeedsController,
      NotificationsController,
      AuditController,
      RejectionsController,
      ReportController,
      TrialReportController,
      EvidenceController,
      LiveController,
      StateController,
      BoardController,
      PlatformController,
    ],
    providers: [
      ...providersOf(service),
      AccessWatch,
      Bodies,
      CoverageWatch,
      DestinationStates,
      EventStreams,
      Feeds,
      Gate,
      LiveBoards,
      NatsBoards,
      NatsStates,
      PassengerRoutes,
      Records,
      RunChanges,
      Senders,
      { provide: APP_GUARD, useExisting: Gate },
      { provide: APP_INTERCEPTOR, useValue: unknownParameters },
      { provide: APP_PIPE, useValue: parameterPipe },
      { provide: APP_FILTER, useClass: ProblemFilter },
    ],
  };
}
