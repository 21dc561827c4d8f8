import { Controller, Inject, Param, Query, type Type } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { FeatureCollection, NotificationStatus, refs, TEXT } from '@kulkutie/api-types';
import { DAY_MS, objectOf } from '@kulkutie/basics';
import {
  type Notification,
  type NotificationKind,
  parseNotificationId,
  toApiForm,
  toFeatures,
  TRACK_WORK_STATES,
} from '@kulkutie/kinds';
import { latestNotifications, notificationVersions, requireSpan } from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import {
  ANY_TEXT,
  COUNT,
  END,
  FLAG,
  InPath,
  InQuery,
  listOf,
  MAX_LIMIT,
  NotBefore,
  oneOf,
  START,
} from '../http/parameter-types';
import { AsOf, CURSOR, IdPath, Limited, nowOf } from '../http/parameters';
import { notificationCursor } from './notifications.controller';
import { cutAt, type LinkNext, Next } from './paging';
import { Records } from './records';

const WEEK_MS = 7 * DAY_MS;
const GEO_JSON = 'application/geo+json; charset=utf-8';
const NOTIFICATIONS = refs('Notification');
const SCHEMATIC = 'Give schematic locations in place of map locations.';

class ModifiedQuery extends Limited {
  @InQuery(START, 'The earliest `modified`. By default 7 days ago.') start?: number;
  @InQuery(END, 'The latest `modified`. By default now.') @NotBefore('start') end?: number;
  @InQuery(ANY_TEXT, CURSOR) after?: string;
}

class ListQuery extends ModifiedQuery {
  @InQuery(listOf(oneOf(TRACK_WORK_STATES)), 'Only these states.') state?: string[];
  @InQuery(FLAG, SCHEMATIC) schema?: boolean;
}

class OneQuery extends AsOf {
  @InQuery(FLAG, SCHEMATIC) schema?: boolean;
}

class VersionPath extends IdPath {
  @InPath(COUNT) version!: number;
}

/** The two kinds have the same routes. */
function controllerOf(kind: NotificationKind, defaultStates: readonly string[]): Type {
  const path = kind === 'trackwork' ? '/trackwork-notifications' : '/trafficrestriction-notifications';
  const search = `The latest version of each that was modified in a period. By default in the states ${defaultStates.join(', ')}`;

  @ApiTags('As Digitraffic')
  @Controller()
  class DigitrafficNotificationsController {
    constructor(@Inject(Records) private readonly records: Records) {}

    @Read(`${path}.json`, search, NOTIFICATIONS)
    async list(@Query() query: ListQuery, @Next() link: LinkNext): Promise<object[]> {
      return asJson(await this.modified(query, link, query.state ?? defaultStates), query);
    }

    @Read(`${path}.geojson`, search, FeatureCollection, GEO_JSON)
    async listFeatures(@Query() query: ListQuery, @Next() link: LinkNext): Promise<FeatureCollection> {
      return asFeatures(await this.modified(query, link, query.state ?? defaultStates), query);
    }

    @Read(`${path}/status`, 'The latest version of each that was modified in a period', [NotificationStatus])
    async status(@Query() query: ModifiedQuery, @Next() link: LinkNext): Promise<NotificationStatus[]> {
      return (await this.modified(query, link)).map(({ id, version, modified }) => ({
        id,
        version,
        modified,
      }));
    }

    @Read(`${path}/:id`, 'Every version', objectOf({ id: TEXT, versions: NOTIFICATIONS }))
    async history(@Param() { id }: IdPath, @Query() query: OneQuery): Promise<object> {
      return {
        id: parseNotificationId(id, kind) ?? id,
        versions: asJson(await this.versions(id, query), query),
      };
    }

    @Read(`${path}/:id/latest.json`, 'The latest version, in a list of one or none', NOTIFICATIONS)
    async latest(@Param() { id }: IdPath, @Query() query: OneQuery): Promise<object[]> {
      return asJson((await this.versions(id, query)).slice(-1), query);
    }

    @Read(`${path}/:id/latest.geojson`, 'The latest version', FeatureCollection, GEO_JSON)
    async latestFeatures(@Param() { id }: IdPath, @Query() query: OneQuery): Promise<FeatureCollection> {
      return asFeatures((await this.versions(id, query)).slice(-1), query);
    }

    @Read(`${path}/:id/:version`, 'One version, in a list of one or none', NOTIFICATIONS)
    async version(@Param() { id, version }: VersionPath, @Query() query: OneQuery): Promise<object[]> {
      const found = (await this.versions(id, query)).filter((one) => one.version === version);
      return asJson(found, query);
    }

    private async modified(
      query: ModifiedQuery,
      linkNext: LinkNext,
      states?: readonly string[],
    ): Promise<Notification[]> {
      const view = await this.records.view(query);
      const { start = nowOf(query) - WEEK_MS, end = nowOf(query), limit = MAX_LIMIT } = query;
      requireSpan(view, { from: query.start ?? (query.end && start), to: query.end });
      const past = notificationCursor(view, 'after', query.after);
      const found = latestNotifications(view, { kind, states, start, end, past, limit: limit + 1 });
      return cutAt(limit, found, ({ eventId }) => linkNext('after', eventId)).map((one) => one.notification);
    }

    private async versions(asked: string, query: AsOf): Promise<Notification[]> {
      const id = parseNotificationId(asked, kind);
      if (id === undefined) return [];
      return notificationVersions(await this.records.view(query), id).map((one) => one.notification);
    }
  }
  return DigitrafficNotificationsController;
}

function asJson(notifications: readonly Notification[], { schema }: OneQuery): object[] {
  return notifications.map((one) => toApiForm(one, schema));
}

function asFeatures(notifications: readonly Notification[], { schema }: OneQuery): FeatureCollection {
  return { type: 'FeatureCollection', features: notifications.flatMap((one) => toFeatures(one, schema)) };
}

export class TrackWorkController extends controllerOf('trackwork', ['SENT', 'ACTIVE', 'PASSIVE']) {}
export class RestrictionsController extends controllerOf('restriction', ['SENT', 'FINISHED']) {}
