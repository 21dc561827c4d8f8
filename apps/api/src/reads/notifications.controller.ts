import { Controller, Inject, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  Coverage,
  Hits,
  type LoggedConflict,
  NotificationHistory,
  NotificationImpact,
  NotificationList,
  refs,
} from '@kulkutie/api-types';
import {
  idsNamedBy,
  LIMITATIONS,
  locationsOf,
  type Notification,
  type NotificationKind,
  notificationNumber,
  placeIdOf,
  type Severity,
  TRACK_WORK_STATES,
} from '@kulkutie/kinds';
import {
  coverageOf,
  dataOf,
  elementNames,
  findNotifications,
  hitsToAcknowledge,
  impactOf,
  latestConflicts,
  notificationVersions,
  type View,
} from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import { ANY_TEXT, FLAG, InQuery, listOf, NOTIFICATION, oneOf } from '../http/parameter-types';
import { AsOf, CURSOR, Limited, NotificationPath, nowOf, StationPage } from '../http/parameters';
import { Refusal } from '../http/problem';
import { cursor, cutAt, type LinkNext, Next, pageOf } from './paging';
import { Records } from './records';

class NotificationQuery extends Limited {
  @InQuery(oneOf(['trackwork', 'restriction']), 'Only this kind.') kind?: NotificationKind;
  @InQuery(listOf(oneOf(TRACK_WORK_STATES)), 'Only these states.') state?: string[];
  @InQuery(ANY_TEXT, 'Words in their texts, places or elements.') q?: string;
  @InQuery(oneOf(LIMITATIONS), 'Only restrictions of this type.') limitation?: (typeof LIMITATIONS)[number];
  @InQuery(FLAG, 'Only those that have ended, by state or time, or only the others.') ended?: boolean;
  @InQuery(ANY_TEXT, CURSOR) before?: string;
}

class ConflictQuery extends StationPage {
  @InQuery(NOTIFICATION, 'Only those with this notification, such as RT123.') notification?: string;
  @InQuery(oneOf(['CONFLICT', 'NOTICE']), 'Only this severity.') severity?: Severity;
}

@ApiTags('Notifications and conflicts')
@Controller()
export class NotificationsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/notifications', 'The latest version of each, the last modified first', NotificationList)
  async list(@Query() query: NotificationQuery, @Next() linkNext: LinkNext): Promise<NotificationList> {
    const { kind, state: states, limit = 500, before } = query;
    const view = await this.records.view(query);
    const past = notificationCursor(view, 'before', before);
    const page = { kind, states, past, limit: limit + 1, newestFirst: true };
    const found = await findNotifications(view, page, query, nowOf(query));
    let next: string | undefined;
    const notifications = cutAt(limit, found, ({ eventId }) => linkNext('before', (next = eventId)));
    const places = notifications.flatMap(({ notification }) => locationsOf(notification)).map(placeIdOf);
    return { notifications, next, names: elementNames(view, places) };
  }

  @Read(
    '/notifications/:notification',
    'Every version, with element names and conflicts',
    NotificationHistory,
  )
  async history(
    @Param() { notification: id }: NotificationPath,
    @Query() query: AsOf,
  ): Promise<NotificationHistory> {
    const view = await this.records.view(query);
    const versions = notificationVersions(view, id);
    if (versions.length === 0) throw new Refusal(404, `${notificationNumber(id)} has not been received`);
    const ids = versions.flatMap(({ notification }) => idsNamedBy(notification));
    const conflicts = latestConflicts(view, { notification: id, limit: 100 });
    return { id, versions, names: elementNames(view, ids), conflicts };
  }

  @Read('/notifications/:notification/impact', 'The live routes and calls that it hits', NotificationImpact)
  async impact(@Param() path: NotificationPath, @Query() query: AsOf): Promise<NotificationImpact> {
    const view = await this.records.view(query);
    const latest = notificationVersions(view, path.notification).at(-1);
    if (!latest) throw new Refusal(404, `${notificationNumber(path.notification)} has not been received`);
    return impactOf(view, latest.notification, nowOf(query));
  }

  @Read(
    '/register/coverage',
    'How many notifications and route sections the element register can place',
    Coverage,
  )
  async coverage(@Query() query: AsOf): Promise<Coverage> {
    return coverageOf(await this.records.view(query), nowOf(query));
  }

  @Read('/hits', 'The closures, conflicts and impacts to acknowledge, and the latest acknowledgements', Hits)
  async hits(@Query() query: AsOf): Promise<Hits> {
    return hitsToAcknowledge(await this.records.view(query), nowOf(query));
  }

  @Read('/conflicts', 'Routes that ran into a notification, newest first', refs('Conflict'))
  async conflicts(@Query() query: ConflictQuery, @Next() link: LinkNext): Promise<LoggedConflict[]> {
    const { station, notification, severity } = query;
    const view = await this.records.view(query);
    return pageOf(view, query, link, (paging) =>
      latestConflicts(view, { ...paging, station, notification, severity }),
    );
  }
}

export function notificationCursor(
  view: View,
  name: string,
  id: string | undefined,
): Notification | undefined {
  const row = cursor(view, name, id);
  if (!row || row.kind === 'trackwork' || row.kind === 'restriction') return row && dataOf<Notification>(row);
  throw new Refusal(400, `${name} must be the event ID of a notification on the page before`);
}
